"""The virtual machine: its wiring, its safety relay, and the passing of time."""

import heapq
import math
from random import Random

from configs.devices import FIRST_MODULE
from configs.parts import Servomotor
from configs.schema import CellFile
from configs.signals import ACTUATORS, OUTPUTS, Inputs
from sim.twin import track
from sim.twin.assembly import SHOTS_AT_LOW_LEVEL, Assembly
from sim.twin.conditions import CONDITIONS
from sim.twin.converter import Converter
from sim.twin.drive_train import DriveTrain
from sim.twin.module import Module
from sim.twin.panel import drive_of, modules_of
from sim.twin.truth import Truth
from sim.twin.wago750 import WATCHDOG_TIME, Wago750

LONGEST_STEP_S = 0.0125
# Stands for the person who resets the relay once its channels are closed again.
RELAY_RESET_S = 0.5
MISALIGNED_POCKETS = 0.3

_OPENS_RELAY = {"emergency_stop", "guard_open", "relay_fault"}


class VirtualMachine:
    """Powers up healthy, with full tracks and empty discs. The same seed gives the same faults."""

    def __init__(self, file: CellFile, motor: Servomotor) -> None:
        chance = Random(file.twin.seed)
        self.stations, self._delay_s = file.stations, file.recipe().delay_s
        self._landings: list[tuple[float, str]] = []
        self._relay_closes_at = self._teeth_jumped = self._tube_lag = 0.0
        self.now = 0.0
        # The conditions that are on.
        self.active: set[str] = set()
        # The sensors that a hand makes read the other way.
        self.touched: set[str] = set()
        self.strokes = dict.fromkeys(ACTUATORS, 0)
        self.outputs = dict.fromkeys(OUTPUTS, False)
        self.truth = Truth()
        self.train = DriveTrain(file, motor, disc_pockets=chance.uniform(0, file.discs.pockets))
        self.assembly = Assembly(file, self.active, self.truth, chance)
        self.drive, self.modules = drive_of(file, self.train, self.truth), modules_of(file, self)
        self.io = self.modules[FIRST_MODULE]
        self.devices: dict[str, Converter | Module] = {"drive": self.drive, **self.modules}
        self._turn_discs(0)

    @property
    def relay_closed(self) -> bool:
        return self.now >= self._relay_closes_at

    def answers(self, device: str) -> bool:
        if device == "drive":
            return "drive_cable_pulled" not in self.active and "drive_power_off" not in self.active
        return "io_cable_pulled" not in self.active or device != FIRST_MODULE

    def provoke(self, condition: str, on: bool = True) -> None:
        """Switch one of the `CONDITIONS`."""
        if condition not in CONDITIONS:
            raise KeyError(condition)
        changed = on != (condition in self.active)
        (self.active.add if on else self.active.discard)(condition)
        if condition in _OPENS_RELAY and changed:
            opened = not _OPENS_RELAY.isdisjoint(self.active)
            self._relay_closes_at = math.inf if opened else self.now + RELAY_RESET_S
        elif condition == "drive_power_off" and changed:
            self.drive.power_up()
            self.train.motor_turns %= 1
        elif condition == "tooth_jumped":
            self._teeth_jumped += on
        elif condition == "solvent_low":
            self.assembly.change_bottle(low=on)
        elif condition == "part_stuck":
            self.assembly.next_tube_sticks = on
            if not on:
                self.assembly.take_out_stuck()
        elif condition == "tip_stuck":
            self.assembly.next_tip_sticks = on
        elif condition == "drive_setting_changed" and on:
            self.drive.change_a_setting()
        elif condition == "io_setting_changed" and on and isinstance(self.io, Wago750):
            self.io.registers[WATCHDOG_TIME] += 1
        self.train.jammed = "disc_jam" in self.active
        self.train.belt_broken = "belt_broken" in self.active
        self.drive.external_fault = "drive_fault" in self.active

    def advance(self, until: float) -> None:
        """Let time pass. Each stroke lands at its own instant, whatever the size of the step."""
        while self.now < until:
            landing = self._landings[0][0] if self._landings else math.inf
            self._step(min(until, landing, self.now + LONGEST_STEP_S))
            while self._landings and self._landings[0][0] <= self.now:
                _at, actuator = heapq.heappop(self._landings)
                if self._has_air:
                    self.strokes[actuator] += 1
                    self.assembly.stroke(actuator, self._solvent_flows, self.now)

    def outputs_changed(self, outputs: dict[str, bool]) -> None:
        before = self.outputs
        self.outputs = before | outputs
        self.drive.wired_enable = self.outputs["drive_enable"]
        for name in ACTUATORS:
            if self.outputs[name] and not before[name]:
                heapq.heappush(self._landings, (self.now + self._delay_s[name], name))

    def signals(self) -> Inputs:
        active, stations, assembly, now = self.active, self.stations, self.assembly, self.now
        tips, tubes, relay = assembly.tips, assembly.tubes, now >= self._relay_closes_at
        homes, pockets = "home_sensors_dead" not in active, "pocket_sensors_dead" not in active
        inspected = tubes.piece_at(stations.assembly_sensor)
        tip_track, tube_track = assembly.tip_track.parts, assembly.tube_track.parts
        # In the order of `Inputs`: naming 27 arguments would cost a twentieth of the whole run.
        signals = Inputs._make(
            (
                relay,
                "emergency_stop" not in active,
                "guard_open" not in active,
                relay and "air_lost" not in active,
                "extraction_lost" not in active,
                "vapour" not in active,
                assembly.shots_left > SHOTS_AT_LOW_LEVEL,
                "outfeed_full" not in active,
                "key_on" in active,
                "start_button" in active,
                "stop_button" not in active,
                "reset_button" in active,
                pockets and tips.pocket_sensor(),
                homes and "tip_home_dead" not in active and tips.home_sensor(),
                "tip_sensor_stuck" in active or bool(tips.piece_at(stations.tip_sensor)),
                not tips.piece_at(stations.tip_empty_sensor),
                pockets and tubes.pocket_sensor(),
                homes and "tube_home_dead" not in active and tubes.home_sensor(),
                "tube_sensor_stuck" in active or bool(tubes.piece_at(stations.tube_sensor)),
                "assembly_sensor_stuck" in active or bool(inspected and inspected.has_tip),
                not tubes.piece_at(stations.tube_empty_sensor),
                now < assembly.shot_until,
                now < assembly.exit_until,
                tip_track >= track.LOW,
                tip_track >= track.HIGH,
                tube_track >= track.LOW,
                tube_track >= track.HIGH,
            )
        )
        if self.touched:
            return signals._replace(**{name: not getattr(signals, name) for name in self.touched})
        return signals

    @property
    def _has_air(self) -> bool:
        return self.relay_closed and "air_lost" not in self.active

    @property
    def _solvent_flows(self) -> bool:
        """The airflow and vapour contacts are wired in series with the valve."""
        contacts = "extraction_lost" not in self.active and "vapour" not in self.active
        return self.outputs["solvent_valve"] and contacts

    def _step(self, now: float) -> None:
        seconds, self.now = now - self.now, now
        if seconds <= 0:
            return
        for module in self.modules.values():
            module.run(now)
        before = self.train.disc_pockets
        self.drive.sto = now < self._relay_closes_at or "drive_power_off" in self.active
        self.train.step(seconds, self.drive.run(seconds, now), self.drive.limit_percent)
        self._turn_discs(self.train.disc_pockets - before)
        if self.outputs["tip_bowl"] and "tip_hopper_empty" not in self.active:
            self.assembly.tip_track.feed(seconds)
        if self.outputs["tube_bowl"] and "tube_hopper_empty" not in self.active:
            self.assembly.tube_track.feed(seconds)

    def _turn_discs(self, moved: float) -> None:
        # The tube disc stands still while the belt's tooth climbs over the pulley's.
        if self._tube_lag < self._teeth_jumped:
            self._tube_lag = min(self._teeth_jumped, self._tube_lag + abs(moved))
        position = self.train.disc_pockets
        behind = self._tube_lag + MISALIGNED_POCKETS * ("discs_misaligned" in self.active)
        self.assembly.turn_to(position, position - behind, self.now)
        self.train.joining = self.assembly.joining
