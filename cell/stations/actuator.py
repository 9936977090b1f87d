"""Stations that give a pocket one stroke as it passes."""

import math
from abc import ABC, abstractmethod

from cell.annunciator import Annunciator
from cell.pockets import Pockets
from cell.reasons import Reason
from cell.stations.station import Permits, Station
from configs.machine import Machine


class Actuator(Station, ABC):
    """Each stroke that `fire` begins ends in exactly one of `landed`, `unsent` and `strayed`."""

    def __init__(self, machine: Machine, pockets: Pockets, alarms: Annunciator) -> None:
        super().__init__(machine, pockets, alarms)
        self.delay_s = 0.0
        # Early in the window, since a stroke is sometimes late and never early.
        self.aim = self.offset - self.reach / 2

    @abstractmethod
    def permitted(self, permits: Permits) -> bool:
        """Whether the present state lets it fire."""

    @abstractmethod
    def wants(self, pocket: int) -> bool:
        """Whether this pocket needs its stroke."""

    def fire(self, pocket: int, now: float) -> None:
        """The stroke is on its way to the link."""

    def landed(self, pocket: int, confirmed_at: float) -> None:
        """Its write was confirmed within the window."""

    def unsent(self, pocket: int) -> None:
        """It was withdrawn, or the link could not send it in time. `skipped` follows."""

    def skipped(self, pocket: int, reason: Reason) -> None:
        """The pocket wanted a stroke and got none."""
        self.pockets.spoil(pocket, reason)

    def strayed(self, touched: range) -> None:
        """Rule.NEVER_LATE: its write was confirmed late or never, and may have hit any of these."""
        for pocket in touched:
            self.pockets.doubt(pocket, Reason.MISSED_WINDOW)

    def last_touched(self, position: float) -> int:
        """The last pocket that a stroke landing at this position could hit."""
        return math.floor(position - self.offset + self.clear)
