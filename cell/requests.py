"""What people and other programs ask of the cell, and why it may refuse."""

from enum import IntEnum
from typing import Literal, NamedTuple, Self

from cell.alarms import Alarm
from configs.language import N_, _

# A refusal of this plus an alarm's number means that the alarm stands in the way.
BY_ALARM = 1000


class Request(NamedTuple):
    """A PackML command, a mode, a product or an actuator, by its number counted from 1."""

    kind: Literal["command", "mode", "product", "stroke"]
    number: int


class Refusal(IntEnum):
    why: str

    def __new__(cls, number: int, why: str) -> Self:
        refusal = int.__new__(cls, number)
        refusal._value_, refusal.why = number, why
        return refusal

    UNKNOWN_NUMBER = 1, N_("There is no command, mode, product or actuator with that number.")
    WRONG_STATE = 2, N_("PackML does not allow that command in the present state.")
    NOT_AT_REST = 3, N_("The mode and the product change only in Stopped, Idle or Aborted.")
    NOT_ARMED = 4, N_("The devices are still being set up. Try again in a moment.")
    STROKE_NEEDS_SERVICE = (
        5,
        N_("A single stroke needs Maintenance or Manual mode, no abort, and the discs at rest."),
    )
    DISCS_NOT_EMPTY = (
        6,
        N_("The good ejector could throw a reject. Run the discs empty with Complete first."),
    )


def explain(refusal: int) -> str:
    """A refusal's number in words.

    >>> explain(1002)
    'The guard is open. Close it and reset the safety relay. Then Clear.'
    """
    if refusal - BY_ALARM in list(Alarm):
        alarm = Alarm(refusal - BY_ALARM)  # type: ignore[call-arg]
        return f"{alarm.cause} {alarm.remedy}"
    whys = {each.value: each.why for each in Refusal}
    return _(whys[refusal]) if refusal in whys else _("Reason {number}.").format(number=refusal)
