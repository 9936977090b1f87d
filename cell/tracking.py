"""Both discs' position in pockets. Pocket number n is `position - n` from the meeting point."""

import math

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.disc import BLIND_STEP, Disc
from configs.schema import CellFile
from configs.signals import Inputs

# Travel allowed for finding the pockets.
SEARCH_POCKETS = 12
# Travel allowed with samples too far apart to follow the pockets.
BLIND_POCKETS = 5


class Tracking:
    def __init__(self, file: CellFile, alarms: Annunciator) -> None:
        self._file, self._alarms = file, alarms
        self._tolerance = file.tracking.tolerance_pockets
        # What to take from the motor's travel to get the position.
        self.phase = 0.0
        self.lose()

    def lose(self) -> None:
        """Start again from nothing."""
        tracking, pockets = self._file.tracking, self._file.discs.pockets
        self.tips = Disc(tracking, tracking.edge_a_pockets, pockets)
        self.tubes = Disc(tracking, tracking.edge_b_pockets, pockets)
        self._search_from: float | None = None
        self._paced_at: float | None = None
        # Travel in steps that could hide an edge, or blur one, less the travel in finer steps.
        self._blind = self._coarse = 0.0
        self.found = False

    def sample(self, travel: float, signals: Inputs) -> None:
        """Check the discs' sensors against the motor's travel at the moment they were read."""
        tips, tubes, s = self.tips, self.tubes, signals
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

    def check_pace(self, travel: float, sampled: bool) -> None:
        """Call in every scan while the motor runs. `sampled` says that `sample` could be used."""
        step = 0.0 if self._paced_at is None else travel - self._paced_at
        if sampled or self._paced_at is None:
            self._paced_at = travel
            self._blind = max(0.0, self._blind + (step if step > BLIND_STEP else -step))
            self._coarse = max(0.0, self._coarse + (step if step > self._tolerance else -step))
        if self._blind + (0 if sampled else step) > BLIND_POCKETS:
            self._alarms.latch(Alarm.TOO_SLOW)

    def _search(self, travel: float) -> None:
        if self._search_from is None:
            self._search_from = travel
        if self.tips.phase is None or self.tubes.phase is None:
            if travel - self._search_from > SEARCH_POCKETS:
                blurred = self._coarse > SEARCH_POCKETS / 2
                self._alarms.latch(Alarm.TOO_SLOW if blurred else Alarm.POCKETS_NOT_FOUND)
            return
        apart = math.remainder(self.tubes.phase - self.tips.phase, 1)
        if abs(apart) > self._tolerance:
            self._alarms.latch(Alarm.DISCS_OUT_OF_PHASE)
            return
        # Nearest to the last phase, so that the parts left in the discs keep their pockets.
        self.phase += math.remainder(self.tips.phase + apart / 2 - self.phase, 1)
        self.found = True
