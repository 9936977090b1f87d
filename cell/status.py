"""The cell as the outside sees it."""

from typing import NamedTuple

from cell.alarms import Alarm
from cell.packml import Mode, State
from cell.reasons import Reason


class Status(NamedTuple):
    state: State
    mode: Mode
    first_cause: Alarm | None
    alarms: tuple[Alarm, ...]
    good: int
    rejected: int
    lost: int
    loaded: int
    in_pockets: int
    missed_windows: int
    last_reject: Reason | None
    rate_per_s: float
    product: int
    tube_length_mm: int
    drive_fault: int
