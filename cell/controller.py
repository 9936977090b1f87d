"""The scan: images, requests and the time go in; outputs and events come out."""

import math
from collections.abc import Iterable

from cell.alarms import Alarm, Reaction
from cell.annunciator import Annunciator
from cell.events import Answered, Event
from cell.images import DriveImage, IoImage, Outputs, Stroke
from cell.interlocks import solvent_is_safe, tripped
from cell.line import Line
from cell.link_watch import LinkWatch
from cell.packml import AT_REST, Command, Mode, State
from cell.panel import Buttons, stack_light
from cell.requests import BY_ALARM, Refusal, Request
from cell.sequence import Sequence
from cell.status import Status
from configs.language import _
from configs.machine import Machine
from configs.signals import ACTUATORS, Inputs, Levels

# The solvent valve stays open this long for a single shot.
PRIMING_S = 0.5


class Controller:
    """The same calls give the same results, on real devices or on simulated time.

    With a `batch`, the cell completes once it has made that many good parts.
    """

    def __init__(self, machine: Machine, batch: int | None = None) -> None:
        file = self._file = machine.file
        self._fault_names = machine.drive.faults
        self._stale_s = stale_s = file.timing.stale_ms / 1000
        self._events: list[Event] = []
        self._alarms = Annunciator(self._events)
        self._line = Line(machine, batch, self._alarms)
        self._sequence = Sequence(machine, self._line, self._alarms, self._events)
        self._io = LinkWatch(Alarm.IO_LINK_LOST, Alarm.IO_NOT_ARMED, file.io.link, stale_s)
        self._drive = LinkWatch(
            Alarm.DRIVE_LINK_LOST, Alarm.DRIVE_NOT_ARMED, file.drive.link, stale_s
        )
        self._buttons = Buttons()
        self._signals = Inputs()
        self._scanned_at = math.inf
        self._single: Stroke | None = None
        self._priming_until = -math.inf
        self._drive_fault = 0

    def scan(
        self, now: float, io: IoImage, drive: DriveImage, requests: Iterable[Request] = ()
    ) -> tuple[Outputs, list[Event]]:
        """One scan. Each request gets an `Answered` event, in order, before any from a button."""
        sequence = self._sequence
        self._sense(now, io, drive)
        sequence.react(now)
        for request in requests:
            self._answer(request, now)
        if pressed := self._buttons.command(io.signals if self._io.fresh else None, sequence.state):
            self._answer(Request("command", pressed), now)
        sequence.work(self._drive.fresh and drive.rpm != 0, now)
        sequence.motion.scan(drive, now)
        outputs, events = self._outputs(now), self._events[:]
        self._events.clear()
        return outputs, events

    def status(self) -> Status:
        sequence, line, pockets = self._sequence, self._line, self._line.pockets
        return Status(
            state=sequence.state,
            mode=sequence.mode,
            first_cause=sequence.first_cause,
            alarms=self._alarms.active,
            good=pockets.good,
            rejected=pockets.rejected,
            lost=pockets.lost,
            loaded=pockets.loaded,
            in_pockets=pockets.in_pockets,
            missed_windows=pockets.missed_windows,
            last_reject=pockets.last_reason,
            rate_per_s=line.odometer.rate_per_s if self._drive.fresh and line.odometer.speed else 0,
            product=line.recipe.number,
            tube_length_mm=line.recipe.tube_length_mm,
            drive_fault=self._drive_fault,
        )

    @property
    def steady_rate_per_s(self) -> float:
        """Pockets a second, measured over all the time spent at the set speed."""
        return self._line.odometer.steady_rate_per_s

    def _sense(self, now: float, io: IoImage, drive: DriveImage) -> None:
        sequence, line = self._sequence, self._line
        if now - self._scanned_at > self._stale_s:
            self._alarms.latch(Alarm.SCAN_STALLED, f"{now - self._scanned_at:.2f} s")
        self._scanned_at = now
        found: dict[Alarm, str] = {}
        self._io.check(io, sequence.arming, now, found)
        self._drive.check(drive, sequence.arming, now, found)
        sequence.armed_for = sequence.arming if self._io.armed and self._drive.armed else None
        if self._drive.fresh:
            line.odometer.update(drive, sequence.motion.at_speed)
        self._drive_fault = drive.fault_code if self._drive.fresh and drive.faulted else 0
        if self._drive.armed and drive.faulted:
            name = _(self._fault_names.get(str(drive.fault_code), ""))
            found[Alarm.DRIVE_FAULT] = f"F{drive.fault_code} {name}".strip()
        if self._io.fresh:
            self._signals = io.signals
            found |= tripped(io.signals, sequence.mode)
            sequence.horn.sample(io)
            line.sense(io, sequence.motion.enable and self._drive.fresh)
            if sequence.mode is Mode.PRODUCTION:
                line.add_conditions(found)
        else:
            self._signals = Inputs()
            line.strokes.give_up()
        self._alarms.update(found)

    def _outputs(self, now: float) -> Outputs:
        sequence, line, signals = self._sequence, self._line, self._signals
        motion, permits = sequence.motion, sequence.permits()
        # Rule.NO_SOLVENT_WITHOUT_EXTRACTION, whatever the state and the mode allow.
        safe = solvent_is_safe(signals)
        if permits.solvent and not safe:
            permits = permits._replace(solvent=False)
        strokes = line.act(permits, motion.top_speed, now)
        if self._single:
            if now > self._single.send_by or self._refuses_stroke(self._single.actuator):
                self._single = None
            else:
                strokes += (self._single,)
        producing = motion.enable and sequence.mode is Mode.PRODUCTION
        priming = now < self._priming_until and not self._refuses_stroke("dispenser")
        levels = Levels(
            motion.enable,
            safe and (producing or priming),
            permits.bowls and line.tips.wants_parts,
            permits.bowls and line.tubes.wants_parts,
            sequence.horn.on,
            *stack_light(sequence.state, self._alarms.active, now),
        )
        return Outputs(now, levels, strokes, motion.rpm, sequence.arming)

    def _answer(self, request: Request, now: float) -> None:
        count = {
            "command": len(Command),
            "mode": len(Mode),
            "product": len(self._file.products),
            "stroke": len(ACTUATORS),
        }[request.kind]
        if not 1 <= request.number <= count:
            refusal: int = Refusal.UNKNOWN_NUMBER
        elif request.kind == "command":
            refusal = self._sequence.command(Command(request.number), now)
        elif request.kind == "stroke":
            refusal = self._fire_once(ACTUATORS[request.number - 1], now)
        elif self._sequence.state not in AT_REST:
            refusal = Refusal.NOT_AT_REST
        elif request.kind == "mode":
            refusal = self._change_mode(Mode(request.number))
        else:
            refusal = 0
            if request.number != self._line.recipe.number:
                self._line.select(self._file.recipe(list(self._file.products)[request.number - 1]))
        self._events.append(Answered(request, refusal))

    def _change_mode(self, mode: Mode) -> int:
        if mode is not Mode.PRODUCTION and not self._signals.maintenance_key_on:
            return BY_ALARM + Alarm.KEY_OFF
        if mode is not self._sequence.mode:
            self._sequence.mode = mode
            if not self._line.pockets.all_empty:
                self._line.pockets.forget()
            # A Start in this same scan must meet the new mode's conditions.
            if self._io.fresh:
                self._alarms.update(self._alarms.conditions | tripped(self._signals, mode))
        return 0

    def _fire_once(self, actuator: str, now: float) -> int:
        if refusal := self._refuses_stroke(actuator):
            return refusal
        self._single = self._line.strokes.numbered(actuator, now + self._stale_s)
        if actuator == "dispenser":
            self._priming_until = now + PRIMING_S
        if actuator != "good_ejector":
            self._line.pockets.forget()
        return 0

    def _refuses_stroke(self, actuator: str) -> int:
        sequence = self._sequence
        busy = sequence.motion.enable or sequence.horn.on
        aborted = sequence.state in (State.ABORTING, State.ABORTED, State.CLEARING)
        if standing := self._alarms.standing(Reaction.STOP):
            return BY_ALARM + standing[0]
        if sequence.mode is Mode.PRODUCTION or busy or aborted:
            return Refusal.STROKE_NEEDS_SERVICE
        if not sequence.armed:
            return Refusal.NOT_ARMED
        # Rule.NO_SOLVENT_WITHOUT_EXTRACTION
        if actuator == "dispenser" and not solvent_is_safe(self._signals):
            return BY_ALARM + Alarm.NO_EXTRACTION
        # Rule.ONLY_PROVEN_PARTS
        if actuator == "good_ejector" and not self._line.pockets.all_empty:
            return Refusal.DISCS_NOT_EMPTY
        return 0
