"""Why a part is a reject."""

from enum import IntEnum
from typing import Self

from configs.language import N_


class Reason(IntEnum):
    """Those from INTERRUPTED on are no fault of the part's making."""

    text: str

    def __new__(cls, number: int, text: str) -> Self:
        reason = int.__new__(cls, number)
        reason._value_, reason.text = number, text
        return reason

    NO_TUBE = 1, N_("no tube was seen")
    NO_SHOT = 2, N_("the dispenser did not confirm its shot")
    OPEN_TIME = 3, N_("the joint was not made within the open time")
    NOT_ASSEMBLED = 4, N_("no tip was seen on the tube")
    NOT_EJECTED = 5, N_("the exit sensor saw no part")
    MISSED_WINDOW = 6, N_("a late scan or link missed a station's window")
    DOUBTFUL_READING = 7, N_("a sensor's reading was not steady")
    INTERRUPTED = 8, N_("the cell was stopping")
    UNKNOWN = 9, N_("the pocket's contents were unknown")
