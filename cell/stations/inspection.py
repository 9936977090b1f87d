"""The sensor that looks for a tip on the tube."""

from cell.alarms import Alarm
from cell.reasons import Reason
from cell.stations.sensor import PresenceSensor


class AssemblySensor(PresenceSensor):
    name, signal, stuck = "assembly_sensor", "assembled", Alarm.ASSEMBLY_SENSOR_STUCK

    def found(self, present: bool) -> None:
        pair = self.pockets[self.pocket]
        pair.tube.empty &= not present
        if not present:
            self.pockets.spoil(self.pocket, Reason.NOT_ASSEMBLED)
        elif part := self.pockets.viable_part(self.pocket):
            part.assembled = pair.tip.vacated = True
