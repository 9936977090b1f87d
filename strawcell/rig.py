"""The controller, its links and the virtual machine in one process, on simulated time."""

import math
from collections.abc import Callable, Sequence

from cell.controller import Controller
from cell.events import Answered, Event
from cell.images import Outputs
from cell.requests import Request
from configs.machine import Machine
from plc_bridge.drive import DriveLink
from plc_bridge.modbus import Silent
from plc_bridge.remote_io import IoLink
from sim.twin.machine import VirtualMachine
from sim.twin.sca06 import Sca06
from sim.twin.wago750 import Wago750


class Wire:
    """A `Bus` to an emulated device. While a request waits, the scan and the other link run."""

    def __init__(self, rig: "Rig", device: Sca06 | Wago750) -> None:
        self._rig, self._device = rig, device
        self.waiting = False
        # The time that each request takes to reach the device, and the next write on top of that.
        self.latency_s = self.next_write_late_s = 0.0

    def open(self) -> None:
        """A cable that is out shows only when a request gets no reply."""

    def close(self) -> None:
        """Nothing is held."""

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        self._carry(self.latency_s)
        return self._device.read(function, address, count)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        late_s, self.next_write_late_s = self.next_write_late_s, 0.0
        self._carry(self.latency_s + late_s)
        self._device.write(function, address, values)

    def _carry(self, seconds: float) -> None:
        twin = self._rig.twin
        answers = twin.io_answers if self._device is twin.io else twin.drive_answers
        if seconds or not answers:
            self.waiting = True
            self._rig.pass_time(seconds if answers else self._rig.stale_s)
            self.waiting = False
        if not answers:
            raise Silent("no reply in time")


class Rig:
    """`watch` is called after each scan, before the links send its outputs."""

    def __init__(self, machine: Machine, batch: int | None = None) -> None:
        self.machine = machine
        self.twin = VirtualMachine(machine.built, machine.servomotor())
        self.scan_s = machine.file.timing.scan_ms / 1000
        self.stale_s = machine.file.timing.stale_ms / 1000
        self.io_wire, self.drive_wire = Wire(self, self.twin.io), Wire(self, self.twin.drive)
        self.watch: Callable[[Outputs, list[Event]], None] | None = None
        self._scan_at = 0.0
        self.replace_controller(batch)

    def replace_controller(self, batch: int | None = None) -> None:
        """A new controller powers up on the machine as it stands."""
        self.controller = Controller(self.machine, batch)
        self.io = IoLink(self.machine, self.io_wire, self.clock)
        self.drive = DriveLink(self.machine, self.drive_wire, self.clock)
        self.outputs = Outputs(-math.inf)
        self._requests: list[Request] = []
        self._answers: list[int] = []

    def clock(self) -> float:
        return self.twin.now

    def step(self) -> None:
        """Run to the next scan and through its links' turns."""
        self.twin.advance(self._scan_at)
        self._scan_at = self.twin.now + self.scan_s
        requests, self._requests = self._requests, []
        self.outputs, events = self.controller.scan(
            self.twin.now, self.io.image, self.drive.image, requests
        )
        if requests:
            self._answers = [event.refusal for event in events if isinstance(event, Answered)]
        if self.watch:
            self.watch(self.outputs, events)
        if not self.io_wire.waiting:
            self.io.turn(self.outputs)
        if not self.drive_wire.waiting:
            self.drive.turn(self.outputs)

    def pass_time(self, seconds: float) -> None:
        until = self.twin.now + seconds
        while self._scan_at <= until:
            self.step()
        self.twin.advance(until)

    def stall(self, seconds: float) -> None:
        """The next scan comes this much late. The machine runs on meanwhile."""
        self._scan_at += seconds
        self.twin.advance(self._scan_at)

    def ask(self, request: Request) -> int:
        """Hand a request to the next scan, and return its refusal: 0 if it was accepted."""
        self._requests.append(request)
        self.step()
        return self._answers[0]
