"""The virtual machine in real time, with its devices and its control port on Modbus."""

import asyncio
import time
from collections.abc import Callable, Sequence
from functools import partial

from configs.devices import table_of
from configs.links import Address, Link, TcpLink, parse_address, parse_link
from configs.schema import CellFile
from plc_bridge.modbus import Silent
from plc_bridge.server import Served, serve
from sim.twin.control_port import ControlPort
from sim.twin.converter import Converter
from sim.twin.machine import VirtualMachine
from sim.twin.module import Module

# Requests move time on too; this only keeps the work of catching up small.
TICK_S = 0.05


class _InRealTime:
    """Brings the machine up to the present before a device answers."""

    def __init__(
        self, device: Converter | Module | ControlPort, answers: Callable[[], bool]
    ) -> None:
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
    anywhere: bool = False,
) -> None:
    """Serve until `should_end`. `listening` is told the real link of each device, by name.

    With `anywhere`, free loopback ports stand in for the file's links.
    """
    started = time.perf_counter()

    def caught_up() -> VirtualMachine:
        machine.advance(time.perf_counter() - started)
        return machine

    def answers(name: str) -> bool:
        return caught_up().answers(name)

    # Devices that give the same link share it, unless it asks for any free port.
    lines: dict[str, list[str]] = {}
    for name, given in file.devices.items():
        lines.setdefault(name if given.link.endswith(":0") else given.link, []).append(name)
    servers = []
    addresses: dict[str, Link] = {}
    try:
        for names in lines.values():
            link, emulated = parse_link(file.devices[names[0]].link), machine.devices
            if anywhere:
                # A serial link keeps its framing, and so the drive keeps its serial watchdog.
                link = TcpLink("tcp" if link.kind == "tcp" else "rtu-tcp", Address("127.0.0.1", 0))
            units: dict[int | None, Served] = {
                file.devices[name].unit: _InRealTime(emulated[name], partial(answers, name))
                for name in names
            }
            connections = sum(emulated[name].TCP_CONNECTIONS for name in names)
            server, link = await serve(f"{table_of(names[0])}.link", link, units, connections)
            servers.append(server)
            addresses |= dict.fromkeys(names, link)
        control = _InRealTime(ControlPort(machine), lambda: bool(caught_up()))
        at = TcpLink("tcp", parse_address(file.twin.control))
        server, addresses["control"] = await serve("twin.control", at, {None: control}, 32)
        servers.append(server)
        listening(addresses)
        while not should_end():
            caught_up()
            await asyncio.sleep(TICK_S)
    finally:
        for server in servers:
            await server.shutdown()
