"""The solvent dispenser: one confirmed shot on each tube, and the reserve in the bottle."""

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.images import IoImage
from cell.pockets import Pockets
from cell.reasons import Reason
from cell.stations.actuator import Actuator
from cell.stations.delay import Delay
from cell.stations.pulse import Outcome, PulseWatch
from cell.stations.station import Permits
from configs.machine import Machine

# The level switch must keep its reading this long, since the solvent sloshes.
LEVEL_SETTLES_S = 1.0


class Dispenser(Actuator):
    name = "dispenser"

    def __init__(self, machine: Machine, pockets: Pockets, alarms: Annunciator) -> None:
        super().__init__(machine, pockets, alarms)
        self._watch = PulseWatch(machine.file.stations.dispenser.confirm_ms)
        self._level_low = Delay(LEVEL_SETTLES_S, LEVEL_SETTLES_S)
        self._reserve = self._shots_left = machine.file.solvent.reserve_shots
        self.alarm: Alarm | None = None

    def permitted(self, permits: Permits) -> bool:
        return permits.solvent

    def wants(self, pocket: int) -> bool:
        # Rule.NO_BLIND_STROKE: a shot into an empty pocket leaves flammable solvent on the disc.
        part = self.pockets.viable_part(pocket)
        return part is not None and part.tube_seen

    def fire(self, pocket: int, now: float) -> None:
        self._shots_left -= 1
        if part := self.pockets.viable_part(pocket):
            # The earliest that it can be wet, so the open time errs on the safe side.
            part.wetted_at = now

    def landed(self, pocket: int, confirmed_at: float) -> None:
        if self._watch.pocket is not None:
            self.pockets.spoil(self._watch.pocket, Reason.MISSED_WINDOW)
        self._watch.expect(pocket, confirmed_at)

    def sample(self, image: IoImage) -> None:
        if self._level_low.follow(not image.signals.solvent_level_ok, image.asked_at):
            self.alarm = Alarm.SOLVENT_LOW if self._shots_left > 0 else Alarm.SOLVENT_EMPTY
        else:
            self.alarm, self._shots_left = None, self._reserve
        if verdict := self._watch.sample(image.signals.shot_confirmed, image):
            pocket, outcome = verdict
            if outcome is not Outcome.SEEN:
                hidden = outcome is Outcome.HIDDEN
                self.pockets.spoil(pocket, Reason.MISSED_WINDOW if hidden else Reason.NO_SHOT)
            elif part := self.pockets.viable_part(pocket):
                part.shot_confirmed = True
