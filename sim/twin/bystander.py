"""The hands and eyes of someone who stands at the virtual machine."""

import math
from collections import Counter

from configs.signals import ACTUATORS, Inputs, Levels
from sim.twin import track
from sim.twin.control_map import NO_PART, PLACES
from sim.twin.machine import VirtualMachine

_ON_DISC_A = ("meeting_a", "tip_escapement", "purge")


class Bystander:
    """Sees the machine as it is built, never what the controller believes."""

    def __init__(self, machine: VirtualMachine) -> None:
        self._machine = machine
        self._offsets = {name: each.offset_pockets for name, each in machine._stations}
        self._strokes = Counter[str]()
        # The sensors that a hand makes read the other way.
        self.touched: set[str] = set()
        self._signals, self._stroke = machine.signals, machine.assembly.stroke
        machine.signals = self._touched_signals  # type: ignore[method-assign]
        machine.assembly.stroke = self._seen_stroke  # type: ignore[method-assign]

    def touch(self, signal: str, on: bool) -> None:
        (self.touched.add if on else self.touched.discard)(signal)

    def tidy(self) -> None:
        """Take every part out of the discs, and fill both tracks."""
        assembly = self._machine.assembly
        for rim in (assembly.tips, assembly.tubes):
            for piece in filter(None, rim.pockets):
                self._machine.truth.tips_scrapped += rim is assembly.tips or piece.has_tip
            rim.pockets[:] = [None] * len(rim.pockets)
        assembly.tip_track.parts = assembly.tube_track.parts = track.FULL

    def sights(self) -> dict[str, int]:
        machine, assembly = self._machine, self._machine.assembly
        seen = {"position": round(1000 * assembly.tips.position)}
        seen |= {name: int(machine.outputs[name]) for name in Levels._fields}
        seen |= {name: self._strokes[name] for name in ACTUATORS}
        for place in PLACES:
            rim = assembly.tips if place in _ON_DISC_A else assembly.tubes
            travel, pockets = rim.position - self._offsets.get(place, 0), len(rim.pockets)
            past = [math.remainder(travel - n, pockets) for n in range(pockets) if rim.pockets[n]]
            seen[f"{place}.pocket"] = round(1000 * math.remainder(travel, 1))
            seen[f"{place}.part"] = round(1000 * max(past)) if past else NO_PART
        return seen

    def _touched_signals(self) -> Inputs:
        signals = self._signals()
        if not self.touched:
            return signals
        return signals._replace(**{name: not getattr(signals, name) for name in self.touched})

    def _seen_stroke(self, actuator: str, solvent_flows: bool, now: float) -> None:
        self._strokes[actuator] += 1
        self._stroke(actuator, solvent_flows, now)
