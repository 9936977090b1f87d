"""The virtual machine in real time, with its two devices and its control port on Modbus."""

import asyncio
import time
from collections.abc import Callable, Sequence

from configs.links import Link, TcpLink, parse_address, parse_link
from configs.schema import CellFile
from plc_bridge import modbus
from plc_bridge.modbus import Refused, Silent
from plc_bridge.server import serve
from sim.twin import control_map
from sim.twin.conditions import CONDITIONS
from sim.twin.machine import VirtualMachine
from sim.twin.sca06 import Sca06
from sim.twin.wago750 import Wago750

# Requests move time on too; this only keeps the work of catching up small.
TICK_S = 0.05


class _ControlPort:
    def __init__(self, machine: VirtualMachine) -> None:
        self._machine = machine

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        machine = self._machine
        values: Sequence[int]
        if function == modbus.READ_COILS:
            values = [condition in machine.active for condition in CONDITIONS]
        elif function in (modbus.READ_REGISTERS, modbus.READ_INPUT_REGISTERS):
            outputs_on = sum(machine.outputs.values())
            values = control_map.encode(machine.truth, machine.train.pockets_per_s, outputs_on)
        else:
            raise Refused(modbus.ILLEGAL_FUNCTION)
        if address + count > len(values):
            raise Refused(modbus.ILLEGAL_ADDRESS)
        return values[address : address + count]

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if function not in (modbus.WRITE_COIL, modbus.WRITE_COILS):
            raise Refused(modbus.ILLEGAL_FUNCTION)
        if address + len(values) > len(CONDITIONS):
            raise Refused(modbus.ILLEGAL_ADDRESS)
        for condition, on in zip(list(CONDITIONS)[address:], values, strict=False):
            self._machine.provoke(condition, bool(on))


class _InRealTime:
    """Brings the machine up to the present before a device answers."""

    def __init__(self, device: Sca06 | Wago750 | _ControlPort, answers: Callable[[], bool]) -> None:
        self._device, self._answers = device, answers

    async def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if not self._answers():
            raise Silent
        return self._device.read(function, address, count)

    async def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if not self._answers():
            raise Silent
        self._device.write(function, address, values)


async def run_twin(
    machine: VirtualMachine,
    file: CellFile,
    listening: Callable[[dict[str, Link]], None],
    should_end: Callable[[], bool],
) -> None:
    """Serve until `should_end`. `listening` is told the real address of each key."""
    started = time.perf_counter()

    def caught_up() -> VirtualMachine:
        machine.advance(time.perf_counter() - started)
        return machine

    drive = _InRealTime(machine.drive, lambda: caught_up().drive_answers)
    io = _InRealTime(machine.io, lambda: caught_up().io_answers)
    control = _InRealTime(_ControlPort(machine), lambda: bool(caught_up()))
    ports = (
        ("drive.link", parse_link(file.drive.link), drive, file.drive.unit, Sca06.TCP_CONNECTIONS),
        ("io.link", parse_link(file.io.link), io, file.io.unit, Wago750.TCP_CONNECTIONS),
        ("twin.control", TcpLink("tcp", parse_address(file.twin.control)), control, None, 32),
    )
    servers, addresses = [], {}
    try:
        for key, link, device, unit, connections in ports:
            server, addresses[key] = await serve(key, link, device, unit, connections)
            servers.append(server)
        listening(addresses)
        while not should_end():
            caught_up()
            await asyncio.sleep(TICK_S)
    finally:
        for server in servers:
            await server.shutdown()
