"""What every emulated I/O module has, whatever its addresses."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Protocol


class Terminals(Protocol):
    def input_bits(self) -> list[bool]:
        """As many as the module has."""

    def outputs_changed(self, coils: list[bool]) -> None: ...


class Module(ABC):
    """`set_by_hand_s` is a watchdog that only the maker's own tool can set."""

    TCP_CONNECTIONS = 8
    BITS = 8

    def __init__(self, terminals: Terminals, set_by_hand_s: float) -> None:
        self._terminals, self._set_by_hand_s = terminals, set_by_hand_s
        self._now = self._asked_at = 0.0
        self.coils = [False] * self.BITS

    def run(self, now: float) -> None:
        self._now = now
        if now - self._asked_at > self.stops_after_s:
            self._expire()

    @property
    def stops_after_s(self) -> float:
        """How long a silent link takes to switch its outputs off; infinite if it never does."""
        return self._set_by_hand_s

    @abstractmethod
    def read(self, function: int, address: int, count: int) -> Sequence[int]: ...

    @abstractmethod
    def write(self, function: int, address: int, values: Sequence[int]) -> None: ...

    def _expire(self) -> None:
        self._set_coils(0, [False] * self.BITS)

    def _set_coils(self, first: int, values: Sequence[int]) -> None:
        if self.coils[first : first + len(values)] != values:
            self.coils[first : first + len(values)] = map(bool, values)
            self._terminals.outputs_changed(self.coils)
