"""The purge and the reject ejector, and the sensors that prove each pocket empty after them."""

from abc import ABC, abstractmethod

from cell.alarms import Alarm
from cell.pockets import Side
from cell.reasons import Reason
from cell.stations.actuator import Actuator
from cell.stations.sensor import Sensor
from cell.stations.station import Permits, Station


class OnOneDisc(Station, ABC):
    @abstractmethod
    def side(self, pocket: int) -> Side:
        """This disc's pocket of the pair."""


class OnTipDisc(OnOneDisc):
    def side(self, pocket: int) -> Side:
        return self.pockets[pocket].tip


class OnTubeDisc(OnOneDisc):
    def side(self, pocket: int) -> Side:
        return self.pockets[pocket].tube


class Clearer(OnOneDisc, Actuator):
    """Fires on every pocket that may hold something."""

    def permitted(self, permits: Permits) -> bool:
        return permits.ejectors

    def wants(self, pocket: int) -> bool:
        side = self.side(pocket)
        return not side.empty and not side.vacated

    def landed(self, pocket: int, confirmed_at: float) -> None:
        self.side(pocket).cleared = True
        if part := self.pockets[pocket].part:
            part.blown_out = True

    def skipped(self, pocket: int, reason: Reason) -> None:
        """The pocket goes round again, unloaded."""


class EmptySensor(OnOneDisc, Sensor):
    still_full: Alarm

    def conclude(self, readings: set[bool]) -> None:
        side = self.side(self.pocket)
        if readings:
            # Rule.NO_BLIND_STROKE
            side.empty = False not in readings
        elif not side.empty:
            self.pockets.missed_windows += 1
        if side.cleared and False in readings:
            self.alarms.latch(self.still_full)
        side.vacated = side.cleared = False
        self.pockets.settle(self.pocket)


class Purge(OnTipDisc, Clearer):
    name = "purge"


class RejectEjector(OnTubeDisc, Clearer):
    name = "reject_ejector"

    def fire(self, pocket: int, now: float) -> None:
        self.pockets.spoil(pocket, Reason.MISSED_WINDOW)


class TipEmptySensor(OnTipDisc, EmptySensor):
    name, signal, still_full = "tip_empty_sensor", "tip_pocket_empty", Alarm.TIP_STUCK


class TubeEmptySensor(OnTubeDisc, EmptySensor):
    name, signal, still_full = "tube_empty_sensor", "tube_pocket_empty", Alarm.TUBE_STUCK

    def conclude(self, readings: set[bool]) -> None:
        # A proven part gets this far only if its exit pulse was hidden.
        part = self.pockets.viable_part(self.pocket)
        if part and part.may_have_left and readings == {True}:
            self.pockets.deliver(self.pocket)
        elif part:
            part.may_have_left &= readings != {False}
            self.pockets.spoil(
                self.pocket, Reason.NOT_EJECTED if readings else Reason.MISSED_WINDOW
            )
        super().conclude(readings)
