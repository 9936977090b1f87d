"""Stations that look at each pocket through its window."""

from abc import ABC, abstractmethod

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.pockets import Pockets
from cell.reasons import Reason
from cell.stations.station import Station
from configs.machine import Machine
from configs.signals import INPUTS, Inputs


class Sensor(Station, ABC):
    """Gives each pocket one verdict, from the samples that were surely taken within its window."""

    signal: str

    def __init__(self, machine: Machine, pockets: Pockets, alarms: Annunciator) -> None:
        super().__init__(machine, pockets, alarms)
        self._index = INPUTS.index(self.signal)
        self._readings: set[bool] = set()

    def synchronise(self, position: float) -> None:
        super().synchronise(position)
        self._readings = set()

    def sample(self, earliest: float, latest: float, signals: Inputs) -> None:
        """The signals were read while the position was between `earliest` and `latest`."""
        while earliest - self.offset - self.pocket > self.reach:
            self.conclude(self._readings)
            self.pocket, self._readings = self.pocket + 1, set()
        centre, on = self.pocket + self.offset, signals[self._index]
        if earliest < centre - self.reach:
            self.between(on, centre - 1 + self.clear < earliest and latest < centre - self.clear)
        elif latest <= centre + self.reach:
            self._readings.add(on)

    def between(self, on: bool, surely: bool) -> None:
        """A sample from between two windows; `surely` with no part in the sensor's sight."""

    @abstractmethod
    def conclude(self, readings: set[bool]) -> None:
        """`self.pocket` has passed, and these values were read. With none, it was missed."""


class PresenceSensor(Sensor):
    """Proves that something is there. It is believed only if it goes off between pockets."""

    stuck: Alarm

    def __init__(self, machine: Machine, pockets: Pockets, alarms: Annunciator) -> None:
        super().__init__(machine, pockets, alarms)
        self._went_off = self._gap_sampled = False

    def synchronise(self, position: float) -> None:
        super().synchronise(position)
        self._went_off = self._gap_sampled = False

    def between(self, on: bool, surely: bool) -> None:
        self._went_off |= not on
        self._gap_sampled |= surely

    def conclude(self, readings: set[bool]) -> None:
        if not self._went_off and False not in readings:
            reason = Reason.DOUBTFUL_READING if self._gap_sampled else Reason.MISSED_WINDOW
            self.pockets.spoil(self.pocket - 1, reason)
            self.pockets.spoil(self.pocket, reason)
            if self._gap_sampled:
                self.alarms.latch(self.stuck)
        if len(readings) == 1:
            self.found(True in readings)
        else:
            reason = Reason.DOUBTFUL_READING if readings else Reason.MISSED_WINDOW
            self.pockets.spoil(self.pocket, reason)
        self._went_off = self._gap_sampled = False

    @abstractmethod
    def found(self, present: bool) -> None:
        """The steady reading for `self.pocket`."""
