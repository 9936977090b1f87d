"""What a scan reports besides its outputs."""

from typing import NamedTuple

from cell.alarms import Alarm
from cell.packml import State
from cell.requests import Request


class StateEntered(NamedTuple):
    state: State
    first_cause: Alarm | None


class AlarmRaised(NamedTuple):
    alarm: Alarm
    detail: str


class AlarmCleared(NamedTuple):
    alarm: Alarm


class Answered(NamedTuple):
    """`refusal` is 0 for a request that was accepted; see `cell.requests.explain`."""

    request: Request
    refusal: int


Event = StateEntered | AlarmRaised | AlarmCleared | Answered
