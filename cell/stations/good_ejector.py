"""The good ejector and its exit sensor."""

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.images import IoImage
from cell.pockets import Pockets
from cell.reasons import Reason
from cell.stations.actuator import Actuator
from cell.stations.pulse import Outcome, PulseWatch
from cell.stations.station import Permits
from configs.machine import Machine


class GoodEjector(Actuator):
    name = "good_ejector"

    def __init__(self, machine: Machine, pockets: Pockets, alarms: Annunciator) -> None:
        super().__init__(machine, pockets, alarms)
        self._watch = PulseWatch(machine.file.stations.good_ejector.confirm_ms)

    def permitted(self, permits: Permits) -> bool:
        return permits.ejectors

    def wants(self, pocket: int) -> bool:
        # Rule.ONLY_PROVEN_PARTS
        part = self.pockets[pocket].part
        return part is not None and part.proven

    def fire(self, pocket: int, now: float) -> None:
        self._may_have_left(pocket, True)

    def landed(self, pocket: int, confirmed_at: float) -> None:
        if self._watch.pocket is not None:
            self._leave_to_the_empty_sensor(self._watch.pocket)
        self._watch.expect(pocket, confirmed_at)

    def unsent(self, pocket: int) -> None:
        self._may_have_left(pocket, False)

    def strayed(self, touched: range) -> None:
        for pocket in touched[1:]:
            # Rule.NEVER_LATE
            if not self.pockets[pocket].tube.empty and not self.wants(pocket):
                self.alarms.latch(Alarm.CHECK_LAST_PARTS)
            self._may_have_left(pocket, True)
        super().strayed(touched)

    def sample(self, image: IoImage) -> None:
        if verdict := self._watch.sample(image.signals.part_at_exit, image):
            pocket, outcome = verdict
            if outcome is Outcome.SEEN:
                self.pockets.deliver(pocket)
            elif outcome is Outcome.HIDDEN:
                self._leave_to_the_empty_sensor(pocket)
            else:
                self._may_have_left(pocket, False)
                self.pockets.spoil(pocket, Reason.NOT_EJECTED)

    def _leave_to_the_empty_sensor(self, pocket: int) -> None:
        """A late scan hid the exit pulse. Spared the reject ejector, an empty pocket will tell."""
        if self.pockets.viable_part(pocket):
            self.pockets[pocket].tube.vacated = True

    def _may_have_left(self, pocket: int, may: bool) -> None:
        if part := self.pockets[pocket].part:
            part.may_have_left = may
