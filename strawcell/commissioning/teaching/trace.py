"""Where each sensor switched, in turns of the motor."""

import math
from itertools import pairwise
from statistics import linear_regression, median
from typing import NamedTuple

from plc_bridge.supervisor_reading import Reading

# In pockets. A shorter gap is a bounce, and a shorter pulse a hand or noise.
BOUNCE = 0.1
# An edge between two readings further apart than this says too little.
BLURRED = 0.08

# The level at which each sensor sees a target or a part.
_ACTIVE = {
    "pocket_a": True,
    "pocket_b": True,
    "tip_present": True,
    "tube_present": True,
    "assembled": True,
    "tip_pocket_empty": False,
    "tube_pocket_empty": False,
}


class Pulse(NamedTuple):
    rise: float
    fall: float
    # The travel between the two readings that each edge lies between.
    rise_blur: float
    fall_blur: float

    @property
    def centre(self) -> float:
        return (self.rise + self.fall) / 2


class Trace:
    """`sign` makes forward travel positive. `pitch` is the motor's turns for one pocket."""

    def __init__(self, sign: int, pitch: float) -> None:
        self._sign, self.pitch = sign, pitch
        self._pulses: dict[str, list[Pulse]] = {name: [] for name in _ACTIVE}
        self._levels: dict[str, bool] = {}
        self._rises: dict[str, tuple[float, float]] = {}
        self.turns = 0.0

    def take(self, reading: Reading) -> None:
        if not reading.signals:
            return
        before, self.turns = self.turns, self._sign * reading["motor_turns"] / 1000
        at, blur = (before + self.turns) / 2, abs(self.turns - before)
        for name, active in _ACTIVE.items():
            on = reading.signals[name] == active
            if on and not self._levels.get(name, True):
                self._rises[name] = at, blur
            elif not on and name in self._rises:
                rise, rise_blur = self._rises.pop(name)
                self._pulses[name].append(Pulse(rise, at, rise_blur, blur))
            self._levels[name] = on

    def pulses(self, name: str) -> list[Pulse]:
        joined: list[Pulse] = []
        for pulse in self._pulses[name]:
            if joined and pulse.rise - joined[-1].fall < BOUNCE * self.pitch:
                joined[-1] = joined[-1]._replace(fall=pulse.fall, fall_blur=pulse.fall_blur)
            else:
                joined.append(pulse)
        return [each for each in joined if each.fall - each.rise >= BOUNCE * self.pitch]

    def edges(self, name: str) -> list[float]:
        return [each.rise for each in self.pulses(name) if each.rise_blur <= BLURRED * self.pitch]

    def fit_pitch(self) -> None:
        """A line through disc A's edges, each numbered so that a missed one does no harm."""
        edges = self.edges("pocket_a")
        gaps = [later - earlier for earlier, later in pairwise(edges)]
        usual = sorted(gaps)[len(gaps) // 4]
        numbers = [0]
        for gap in gaps:
            numbers.append(numbers[-1] + round(gap / usual))
        self.pitch = linear_regression(numbers, edges).slope

    def phase(self, name: str, origin: float) -> float:
        """Where a pocket sensor switches on, in pockets from `origin`, from -0.5 to 0.5."""
        places = [(edge - origin) / self.pitch for edge in self.edges(name)]
        return math.remainder(
            places[0] + median(math.remainder(p - places[0], 1) for p in places), 1
        )
