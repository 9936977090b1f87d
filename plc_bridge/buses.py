"""A bus for each device. Those that share an RS-485 line take turns on it."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from configs.links import parse_link
from configs.machine import Machine
from plc_bridge.client import ModbusBus
from plc_bridge.modbus import Bus

# A silent device keeps the line for its whole timeout, and the others must stay fresh meanwhile.
SHARED_TIMEOUT = 1 / 3


def buses(machine: Machine) -> dict[str, Bus]:
    """By the device's name. None is open yet."""
    devices, stale_s = machine.file.devices, machine.file.timing.stale_ms / 1000
    found: dict[str, Bus] = {}
    lines: dict[str, SharedLine] = {}
    for name, device in devices.items():
        link, silence_s = parse_link(device.link), machine.silence_s(name)
        if len(machine.sharing(name)) == 1:
            found[name] = ModbusBus(link, device.unit, stale_s, silence_s)
            continue
        if device.link not in lines:
            lines[device.link] = SharedLine(ModbusBus(link, 0, stale_s * SHARED_TIMEOUT, silence_s))
        found[name] = Drop(lines[device.link], device.unit)
    return found


class SharedLine:
    """Requests go in the order of asking, so that no device can starve another."""

    def __init__(self, bus: ModbusBus) -> None:
        self._bus = bus
        self._changed = threading.Condition()
        self._tickets = self._serving = 0
        self._units: set[int] = set()

    @contextmanager
    def to(self, unit: int) -> Iterator[ModbusBus]:
        with self._turn():
            # Another device's failure closes it, to be rid of a late reply.
            if not self._bus.is_open:
                self._bus.open()
            self._units.add(unit)
            self._bus.unit = unit
            yield self._bus

    def leave(self, unit: int) -> None:
        with self._turn():
            self._units.discard(unit)
            if not self._units:
                self._bus.close()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self._changed:
            ticket, self._tickets = self._tickets, self._tickets + 1
            self._changed.wait_for(lambda: self._serving == ticket)
        try:
            yield
        finally:
            with self._changed:
                self._serving += 1
                self._changed.notify_all()


class Drop:
    """One device on a shared line."""

    def __init__(self, line: SharedLine, unit: int) -> None:
        self._line, self._unit = line, unit

    def open(self) -> None:
        """The line opens for the first request."""

    def close(self) -> None:
        self._line.leave(self._unit)

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        with self._line.to(self._unit) as bus:
            return bus.read(function, address, count)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        with self._line.to(self._unit) as bus:
            bus.write(function, address, values)
