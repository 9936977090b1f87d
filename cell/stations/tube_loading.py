"""The tube escapement, and the sensor that checks its work."""

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.pockets import Pockets
from cell.reasons import Reason
from cell.stations.actuator import Actuator
from cell.stations.feeder import Feeder
from cell.stations.sensor import PresenceSensor
from cell.stations.station import Permits
from configs.machine import Machine


class TubeEscapement(Actuator):
    name = "tube_escapement"

    def permitted(self, permits: Permits) -> bool:
        return permits.tubes

    def wants(self, pocket: int) -> bool:
        # Rule.NO_BLIND_STROKE
        part = self.pockets.viable_part(pocket)
        return part is not None and part.tip_seen and self.pockets[pocket].tube.empty

    def fire(self, pocket: int, now: float) -> None:
        self.pockets[pocket].tube.empty = False

    def landed(self, pocket: int, confirmed_at: float) -> None:
        if part := self.pockets.viable_part(pocket):
            part.tube_loaded = True


class TubeSensor(PresenceSensor):
    name, signal, stuck = "tube_sensor", "tube_present", Alarm.TUBE_SENSOR_STUCK

    def __init__(self, machine: Machine, pockets: Pockets, alarms: Annunciator) -> None:
        super().__init__(machine, pockets, alarms)
        self.feeder = Feeder(machine.file.feeders.tubes, Alarm.TUBE_JAM, alarms)

    def found(self, present: bool) -> None:
        self.pockets[self.pocket].tube.empty &= not present
        if not (part := self.pockets.viable_part(self.pocket)):
            return
        if part.tube_loaded and not self.pockets.is_excused(part):
            self.feeder.delivered(present)
        part.tube_seen = present and part.tube_loaded
        if not part.tube_seen:
            self.pockets.spoil(self.pocket, Reason.NO_TUBE)
