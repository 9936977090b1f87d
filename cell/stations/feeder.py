"""A vibratory bowl and its track: level control, starvation and jams."""

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.stations.delay import Delay
from configs import schema


class Feeder:
    def __init__(self, settings: schema.Feeder, jam: Alarm, alarms: Annunciator) -> None:
        self._jam, self._alarms = jam, alarms
        self._jam_after = settings.jam_after_misses
        # Parts sliding past a sensor make it flicker, hence the delays.
        self._wants_parts = Delay(settings.bowl_restart_s, settings.bowl_restart_s / 2)
        self._starved = Delay(settings.starved_after_s, settings.resume_after_s)
        self._filled = False
        self._misses = 0
        self.wants_parts = self.starved = False

    def sample(self, at_low: bool, at_high: bool, now: float) -> None:
        self._filled = at_low
        self.wants_parts = self._wants_parts.follow(not at_high, now)
        self.starved = self._starved.follow(not at_low, now)

    @property
    def jammed(self) -> bool:
        return self._jam in self._alarms.active

    def delivered(self, arrived: bool) -> None:
        """Whether a stroke of its escapement put a part in the pocket."""
        self._misses = self._misses + 1 if self._filled and not arrived else 0
        if self._misses >= self._jam_after:
            self._misses = 0
            self._alarms.latch(self._jam)
