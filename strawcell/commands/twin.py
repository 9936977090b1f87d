"""`twin`: the virtual machine alone."""

import asyncio
import os
import threading
from dataclasses import asdict

from configs.cell_file import load_machine
from configs.language import _
from configs.links import Link
from hmi import run_view
from hmi.terminal import Terminal
from plc_bridge.server import CannotListen
from sim.twin.machine import VirtualMachine
from sim.twin.serving import run_twin
from strawcell.commands.failure import Failure
from strawcell.commands.interrupt import Interrupt


def serve_twin(cell: str, settings: list[str], tethered: bool, terminal: Terminal) -> None:
    """A `tethered` twin ends when its standard input closes, so it cannot outlive its parent."""
    interrupt, described = Interrupt(), load_machine(cell, settings)
    file, machine = described.built, VirtualMachine(described.built, described.servomotor())

    def end_with_parent() -> None:
        os.read(0, 1)
        interrupt.asked = True

    def announce(links: dict[str, Link]) -> None:
        fields = {
            "drive": str(links["drive.link"]),
            "io": str(links["io.link"]),
            "control": str(links["twin.control"]).removeprefix("tcp://"),
        }
        text = _(
            "The virtual machine is up: drive at {drive}, remote I/O at {io}.\n"
            "Cause faults with: strawcell provoke --connect {control}"
        )
        terminal.result(fields, text.format(**fields))

    if tethered:
        threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        asyncio.run(run_twin(machine, file, announce, lambda: interrupt.asked))
    except CannotListen as error:
        raise Failure(str(error)) from error
    terminal.say(run_view.truth(asdict(machine.truth)))
