"""Both discs' position in pockets. Pocket number n is `position - n` from the meeting point."""

import math

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.disc import Disc
from configs.schema import CellFile
from configs.signals import Inputs

# Travel allowed for finding the pockets.
SEARCH_POCKETS = 12


class Tracking:
    def __init__(self, file: CellFile, alarms: Annunciator) -> None:
        self._file, self._alarms = file, alarms
        # What to take from the motor's travel to get the position.
        self.phase = 0.0
        self.lose()

    def lose(self) -> None:
        """Start again from nothing."""
        tracking, pockets = self._file.tracking, self._file.discs.pockets
        self._tips = Disc(tracking, tracking.edge_a_pockets, pockets)
        self._tubes = Disc(tracking, tracking.edge_b_pockets, pockets)
        self._search_from: float | None = None
        self.found = False
        self.trusted = False

    def sample(self, travel: float, signals: Inputs) -> None:
        """Check the discs' sensors against the motor's travel at the moment they were read."""
        tips, tubes, s = self._tips, self._tubes, signals
        tips.sample(travel, (s.pocket_a, s.home_a, s.tip_present, s.tip_pocket_empty))
        tubes.sample(travel, (s.pocket_b, s.home_b, s.tube_present, s.assembled))
        if not self.found:
            self._search(travel)
        if tips.slipped:
            self._alarms.latch(Alarm.TIP_DISC_SLIP)
        if tubes.slipped:
            self._alarms.latch(Alarm.TUBE_DISC_SLIP)
        if tips.home_is_missing():
            self._alarms.latch(Alarm.TIP_HOME_MISSING)
        if tubes.home_is_missing():
            self._alarms.latch(Alarm.TUBE_HOME_MISSING)
        self.trusted = self.found and not (
            tips.in_doubt or tubes.in_doubt or tips.slipped or tubes.slipped
        )

    def _search(self, travel: float) -> None:
        if self._search_from is None:
            self._search_from = travel
        if self._tips.phase is None or self._tubes.phase is None:
            if travel - self._search_from > SEARCH_POCKETS:
                self._alarms.latch(Alarm.POCKETS_NOT_FOUND)
            return
        apart = math.remainder(self._tubes.phase - self._tips.phase, 1)
        if abs(apart) > self._file.tracking.tolerance_pockets:
            self._alarms.latch(Alarm.DISCS_OUT_OF_PHASE)
            return
        # Nearest to the last phase, so that the parts left in the discs keep their pockets.
        self.phase += math.remainder(self._tips.phase + apart / 2 - self.phase, 1)
        self.found = True
