"""One pass of a few parts round the discs, which places every station.

The sensors place themselves by the parts that pass. Nothing senses the meeting point or an
actuator, so the discs stop where the file has a pocket or a part there, and the person says how
far off it is.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from configs.language import _
from hmi.teach_view import place_name
from strawcell.commissioning.controls import Controls
from strawcell.commissioning.session import CannotGoOn
from strawcell.commissioning.teaching.trace import Trace

# The one tube is meant for the middle tip, so it finds a tip even if the escapements are two
# pockets off. The other tips go on to show where the tip disc's empty sensor is.
TIPS = 5
EDGES_TO_BEGIN = 4
# In pockets: how far to look for the first edges, and for a sensor beyond its place in the file.
SEARCH, BEYOND = 20, 4
# A shorter move is not worth a start, in pockets.
NEAR = 0.08

_SENSORS = {
    "tip_sensor": "tip_present",
    "tube_sensor": "tube_present",
    "assembly_sensor": "assembled",
    "tip_empty_sensor": "tip_pocket_empty",
    "tube_empty_sensor": "tube_pocket_empty",
}
_ON_DISC_A = ("meeting_a", "tip_escapement", "tip_sensor", "purge", "tip_empty_sensor")


class Measured(NamedTuple):
    """A sensor that saw nothing has no offset."""

    gear_ratio: float
    edge_a: float
    edge_b: float
    offsets: dict[str, float]


class Survey:
    """A position counts pockets of travel, and is whole when a pocket is at the meeting point."""

    def __init__(self, controls: Controls, sign: int) -> None:
        self._controls, self._file = controls, controls.machine.file
        self._trace = Trace(sign, controls.turns_per_pocket)
        self._offsets: dict[str, float] = {
            n: each.offset_pockets for n, each in self._file.stations
        }
        # By place and by what was looked at: the motor's turns then, and the distance seen.
        self._looks: dict[tuple[str, str], tuple[float, float]] = {}
        self._loaded_at: dict[str, float] = {}

    def run(self) -> Measured:
        self._controls.session.watcher = self._trace.take
        self._find_pockets()
        first_tip = math.ceil(self._now() + NEAR - self._pocket_offset("tip_escapement"))
        tube = first_tip + TIPS // 2
        for position, act in sorted(self._agenda(first_tip, tube), key=lambda step: step[0]):
            self._go_to(self._origin("meeting_a") + position * self._trace.pitch)
            act()
        end = tube + max(self._offsets.values()) + BEYOND

        def is_over() -> bool:
            return all(map(self._trace.pulses, _SENSORS.values())) or self._now() > end

        if not is_over():
            self._controls.jog(is_over)
        self._trace.fit_pitch()
        self._expect_parts("tip_sensor", TIPS)
        self._expect_parts("tube_sensor", 1)
        return self._measured()

    def _find_pockets(self) -> None:
        trace, discs = self._trace, ("pocket_a", "pocket_b")
        self._controls.session.tick()
        end = trace.turns + SEARCH * trace.pitch

        def unseen() -> list[str]:
            return [name for name in discs if len(trace.edges(name)) < EDGES_TO_BEGIN]

        self._controls.jog(lambda: not unseen() or trace.turns > end)
        if unseen():
            problem = _(
                "{signal} gave too few pulses in {pockets} pockets. Check that its disc turns, "
                "then test the sensor with `strawcell io --checkout`."
            )
            raise CannotGoOn(problem.format(signal=unseen()[0], pockets=SEARCH))
        trace.fit_pitch()
        meeting = trace.edges("pocket_a")[-1] - self._file.tracking.edge_a_pockets * trace.pitch
        for place in ("meeting_a", "meeting_b", "tip_escapement", "tube_escapement"):
            ahead = ((meeting - trace.turns) / trace.pitch + self._offsets.get(place, 0)) % 1
            if ahead < 1 - 2 * NEAR:
                self._go_to(trace.turns + ahead * trace.pitch)
            self._look(place, "pocket")
        apart = abs(self._origin("meeting_a") - self._origin("meeting_b")) / trace.pitch
        if apart > self._file.tracking.tolerance_pockets:
            problem = _(
                "The two discs' pockets reach the meeting point {apart:.2f} pockets apart. No key "
                "mends that: align the discs on the belt, and teach again."
            )
            raise CannotGoOn(problem.format(apart=apart))

    def _agenda(self, first_tip: int, tube: int) -> list[tuple[float, Callable[[], None]]]:
        loads = [("tip_escapement", first_tip + n) for n in range(TIPS)]
        loads.append(("tube_escapement", tube))
        looks = {"meeting_a": first_tip, "purge": first_tip}
        looks |= dict.fromkeys(("dispenser", "meeting_b", "good_ejector", "reject_ejector"), tube)
        return [
            *((pocket + self._pocket_offset(at), partial(self._load, at)) for at, pocket in loads),
            *(
                (pocket + self._offsets.get(at, 0), partial(self._look, at, "part"))
                for at, pocket in looks.items()
            ),
        ]

    def _go_to(self, turns: float) -> None:
        if (left := turns - self._trace.turns) > NEAR * self._trace.pitch:
            self._controls.turn(left)
            self._trace.fit_pitch()

    def _load(self, escapement: str) -> None:
        self._loaded_at.setdefault(escapement, self._trace.turns)
        self._controls.stroke(escapement)

    def _look(self, place: str, what: Literal["pocket", "part"]) -> None:
        on_a = place in _ON_DISC_A
        if what == "pocket":
            thing = _("the nearest pocket of disc A") if on_a else _("the nearest pocket of disc B")
        else:
            thing = _("the leading tip in disc A") if on_a else _("the tube")
            sensor = "tip_sensor" if on_a else "tube_sensor"
            if place.startswith("meeting") and not self._trace.pulses(_SENSORS[sensor]):
                self._expect_parts(sensor, TIPS if on_a else 1)
        question = _("{place}: how far past its centre is {thing}?")
        question = question.format(place=place_name(place), thing=thing)
        distance = self._controls.person.distance(place, what, question)
        self._looks[place, what] = self._trace.turns, distance
        # The guard may have been opened to measure.
        self._controls.make_ready()

    def _expect_parts(self, sensor: str, loaded: int) -> None:
        if (seen := len(self._trace.pulses(_SENSORS[sensor]))) != loaded:
            problem = _(
                "{place}: parts seen, {seen}; parts loaded, {loaded}. Begin with empty discs and "
                "full tracks, and test the sensor and its escapement with `strawcell io "
                "--checkout`."
            )
            raise CannotGoOn(problem.format(place=place_name(sensor), seen=seen, loaded=loaded))

    def _centred_at(self, place: str, what: str) -> float:
        """The motor's turns at which what was looked at is exactly at the place."""
        turns, distance = self._looks[place, what]
        return turns - distance * self._trace.pitch

    def _origin(self, place: str) -> float:
        """The motor's turns at position 0 of this place's disc."""
        origin_a, pitch = self._centred_at("meeting_a", "pocket"), self._trace.pitch
        if place in _ON_DISC_A:
            return origin_a
        return origin_a + math.remainder(self._centred_at("meeting_b", "pocket") - origin_a, pitch)

    def _position(self, place: str, turns: float) -> float:
        return (turns - self._origin(place)) / self._trace.pitch

    def _now(self) -> float:
        return self._position("meeting_a", self._trace.turns)

    def _pocket_offset(self, escapement: str) -> float:
        """The file's offset, corrected by less than a pocket so that a stroke meets a pocket."""
        position = self._position("meeting_a", self._centred_at(escapement, "pocket"))
        return self._offsets[escapement] + math.remainder(position - self._offsets[escapement], 1)

    def _measured(self) -> Measured:
        trace = self._trace
        # Each part's pocket is the position at which it passed the meeting point.
        tip, tube = (
            round(self._position(place, self._centred_at(place, "part")))
            for place in ("meeting_a", "meeting_b")
        )
        passed = {
            at: self._centred_at(at, what)
            for at, what in self._looks
            if what == "part" and at in self._offsets
        }
        for at, turns in self._loaded_at.items():
            passed[at] = turns - math.remainder(turns - self._centred_at(at, "pocket"), trace.pitch)
        for at, signal in _SENSORS.items():
            if pulses := trace.pulses(signal):
                passed[at] = pulses[0].centre
        # If the leading tip left on the tube, the next one leads from there on.
        leading = dict.fromkeys(_ON_DISC_A, tip)
        leading |= dict.fromkeys(("purge", "tip_empty_sensor"), tip + (tip == tube))
        return Measured(
            trace.pitch * self._file.discs.pockets,
            trace.phase("pocket_a", self._origin("meeting_a")),
            trace.phase("pocket_b", self._origin("meeting_b")),
            {at: self._position(at, turns) - leading.get(at, tube) for at, turns in passed.items()},
        )
