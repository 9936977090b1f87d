"""The stations round the two discs, driven by the discs' position."""

import math

from cell.alarms import Alarm
from cell.annunciator import Annunciator
from cell.images import IoImage, Stroke
from cell.odometer import Odometer
from cell.pockets import Pockets
from cell.reasons import Reason
from cell.stations.actuator import Actuator
from cell.stations.clearing import Purge, RejectEjector, TipEmptySensor, TubeEmptySensor
from cell.stations.delay import Delay
from cell.stations.dispenser import Dispenser
from cell.stations.good_ejector import GoodEjector
from cell.stations.inspection import AssemblySensor
from cell.stations.joint import Joint
from cell.stations.sensor import Sensor
from cell.stations.station import Permits
from cell.stations.tip_loading import TipEscapement, TipSensor
from cell.stations.tube_loading import TubeEscapement, TubeSensor
from cell.strokes import Strokes
from cell.tracking import Tracking
from configs.machine import Machine
from configs.schema import Recipe


class Line:
    def __init__(self, machine: Machine, batch: int | None, alarms: Annunciator) -> None:
        file, self._alarms = machine.file, alarms
        self.odometer = Odometer(machine)
        self.tracking = Tracking(file, alarms)
        self.pockets = Pockets(file, batch, alarms)
        self.strokes = Strokes(self.odometer)
        shared = machine, self.pockets, alarms
        tip_sensor, tube_sensor = TipSensor(*shared), TubeSensor(*shared)
        self.tips, self.tubes = tip_sensor.feeder, tube_sensor.feeder
        self._dispenser, self._good_ejector = Dispenser(*shared), GoodEjector(*shared)
        self._joint = Joint(self.pockets, file.tracking.tolerance_pockets)
        self._sensors: list[Sensor] = [
            tip_sensor,
            tube_sensor,
            AssemblySensor(*shared),
            TipEmptySensor(*shared),
            TubeEmptySensor(*shared),
        ]
        self._actuators: list[Actuator] = [
            TipEscapement(*shared),
            TubeEscapement(*shared),
            self._dispenser,
            Purge(*shared),
            self._good_ejector,
            RejectEjector(*shared),
        ]
        self._outfeed = Delay(file.outfeed.blocked_after_s, file.outfeed.resume_after_s)
        self._blocked = False
        self._tolerance = file.tracking.tolerance_pockets
        self._sampled_at = -math.inf
        self._sensed_travel = 0.0
        self._in_step = False
        self._load(file.recipe())

    def select(self, recipe: Recipe) -> None:
        self._load(recipe)
        self.pockets.forget()

    def lose_track(self) -> None:
        """Neither the discs' position nor their contents can be relied on any more."""
        self.tracking.lose()
        self.pockets.forget()
        self._in_step = False

    def sense(self, image: IoImage, driven: bool) -> None:
        """Take fresh inputs. `driven` says that the motor has the discs in hand."""
        if image.asked_at == self._sampled_at:
            return
        now = self._sampled_at = image.asked_at
        signals, odometer = image.signals, self.odometer
        self.strokes.settle(image, self.tracking.phase)
        self._dispenser.sample(image)
        self._good_ejector.sample(image)
        self.tips.sample(signals.tips_at_low, signals.tips_at_high, now)
        self.tubes.sample(signals.tubes_at_low, signals.tubes_at_high, now)
        self._blocked = self._outfeed.follow(not signals.outfeed_clear, now)
        if driven:
            self._sensed_travel = odometer.travel
            sure = odometer.is_sure(now) and odometer.is_sure(image.answered_at)
            # Only travel that the drive has reported: its silence is a lost link, not a slow one.
            travel = odometer.at(now) if sure else odometer.travel
            self.tracking.check_pace(travel, sure)
            if sure:
                self._follow(travel, odometer.at(image.answered_at), image)
        elif abs(odometer.travel - self._sensed_travel) > self._tolerance:
            # Turned by hand, or coasting.
            self._sensed_travel = odometer.travel
            self.lose_track()

    def add_conditions(self, found: dict[Alarm, str]) -> None:
        """Add what keeps the line from producing."""
        if self._dispenser.alarm:
            found[self._dispenser.alarm] = ""
        if self.tips.starved and self.pockets.more_wanted:
            found[Alarm.TIPS_STARVED] = ""
        if self.tubes.starved and self.pockets.more_wanted:
            found[Alarm.TUBES_STARVED] = ""
        if self._blocked:
            found[Alarm.OUTFEED_BLOCKED] = ""

    def act(self, permits: Permits, top_speed: float, now: float) -> tuple[Stroke, ...]:
        """Deal with each pocket that has reached an actuator, and return the strokes to send."""
        odometer = self.odometer
        if not self._in_step:
            return self.strokes.offer(Permits(), now)
        if self.tracking.tips.in_doubt:
            permits = permits._replace(tips=False)
        if self.tracking.tubes.in_doubt:
            permits = permits._replace(tubes=False, solvent=False)
        if top_speed and odometer.is_sure(now):
            position, speed = odometer.at(now) - self.tracking.phase, odometer.speed
            # Pockets that pass while the I/O is silent are spoilt. The link's alarm is the cause.
            self._alarms.suppressed = odometer.travel - self._sensed_travel > 1
            self._joint.scan(position, now)
            for actuator in self._actuators:
                while position + speed * actuator.delay_s - actuator.pocket >= actuator.aim:
                    left = actuator.pocket + actuator.offset + actuator.reach - position
                    spare_s = odometer.soonest_s(left, top_speed) - actuator.delay_s
                    self._serve(actuator, permits, now + spare_s, now)
                    actuator.pocket += 1
            self._alarms.suppressed = False
        return self.strokes.offer(permits, now)

    def unjoined(self, wetted_only: bool) -> bool:
        """Whether a part that can still be good has yet to reach the joint."""
        return any(
            part.reject is None and not part.joined and not (wetted_only and part.wetted_at is None)
            for part in self.pockets.parts()
        )

    def _serve(self, actuator: Actuator, permits: Permits, send_by: float, now: float) -> None:
        if not actuator.wants(actuator.pocket):
            return
        if not actuator.permitted(permits):
            actuator.skipped(actuator.pocket, Reason.INTERRUPTED)
        # Rule.NEVER_LATE
        elif send_by < now:
            actuator.skipped(actuator.pocket, Reason.MISSED_WINDOW)
        else:
            self.strokes.add(actuator, actuator.pocket, send_by, now)

    def _follow(self, earliest: float, latest: float, image: IoImage) -> None:
        tracking = self.tracking
        tracking.sample((earliest + latest) / 2, image.signals)
        earliest, latest = earliest - tracking.phase, latest - tracking.phase
        if not tracking.found:
            return
        if not self._in_step:
            self._in_step = True
            self._joint.synchronise(latest)
            for station in (*self._sensors, *self._actuators):
                station.synchronise(latest)
        tips, tubes = tracking.tips, tracking.tubes
        # A disc that stands still looks like a stuck sensor or a jam. The slip alarm will follow.
        self._alarms.suppressed = tips.in_doubt or tubes.in_doubt
        signals = image.signals
        for sensor in self._sensors:
            sensor.sample(earliest, latest, signals)
        self._alarms.suppressed = False
        if tubes.in_doubt:
            self.pockets.distrust_tubes()
        if tips.may_lag or tubes.may_lag:
            self.pockets.allow_for_lag(tips.may_lag, tubes.may_lag)

    def _load(self, recipe: Recipe) -> None:
        self.recipe, self._joint.open_time_s = recipe, recipe.open_time_s
        for actuator in self._actuators:
            actuator.delay_s = recipe.delay_s[actuator.name]
