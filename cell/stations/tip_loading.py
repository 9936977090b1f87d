"""The tip escapement, and the sensor that checks its work."""

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.pockets import Pockets
from cell.reasons import Reason
from cell.stations.actuator import Actuator
from cell.stations.feeder import Feeder
from cell.stations.sensor import PresenceSensor
from cell.stations.station import Permits
from configs.machine import Machine


class TipEscapement(Actuator):
    name = "tip_escapement"

    def permitted(self, permits: Permits) -> bool:
        return permits.tips

    def wants(self, pocket: int) -> bool:
        # Rule.NO_BLIND_STROKE. The tube's pocket too, or the tip would be loaded for nothing.
        pair = self.pockets[pocket]
        return pair.tip.empty and pair.tube.empty and self.pockets.more_wanted

    def fire(self, pocket: int, now: float) -> None:
        self.pockets.begin(pocket)

    def skipped(self, pocket: int, reason: Reason) -> None:
        self.pockets.cancel(pocket)
        self.pockets.missed_windows += reason is Reason.MISSED_WINDOW


class TipSensor(PresenceSensor):
    name, signal, stuck = "tip_sensor", "tip_present", Alarm.TIP_SENSOR_STUCK

    def __init__(self, machine: Machine, pockets: Pockets, alarms: Annunciator) -> None:
        super().__init__(machine, pockets, alarms)
        self.feeder = Feeder(machine.file.feeders.tips, Alarm.TIP_JAM, alarms)

    def found(self, present: bool) -> None:
        self.pockets[self.pocket].tip.empty &= not present
        if not (part := self.pockets.viable_part(self.pocket)):
            return
        if not self.pockets.is_excused(part):
            self.feeder.delivered(present)
        if present:
            part.tip_seen = True
            self.pockets.count_in(part)
        else:
            self.pockets.cancel(self.pocket)
