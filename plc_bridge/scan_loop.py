"""Runs the controller against real links, on absolute deadlines."""

import math
import sys
import threading
import time
from collections import deque
from concurrent.futures import Future

from cell.controller import Controller
from cell.events import Answered, Event
from cell.images import Outputs
from cell.requests import Request
from configs.links import parse_link
from configs.machine import Machine
from configs.schema import Drive, Io
from plc_bridge.board import Board
from plc_bridge.client import ModbusBus
from plc_bridge.drive import DriveLink
from plc_bridge.histogram import Histogram
from plc_bridge.history.recorder import Recorder
from plc_bridge.link_thread import LinkThread
from plc_bridge.remote_io import IoLink

# The sharpest steady clock on every platform.
clock = time.perf_counter

# If nobody collects the events, the oldest are dropped: the scan must not wait or grow.
EVENTS_KEPT = 10_000


class ScanLoop:
    """However it ends, the devices are sent zeros and their watchdogs stay armed."""

    def __init__(
        self, machine: Machine, controller: Controller, history: Recorder | None = None
    ) -> None:
        self._machine, self._controller = machine, controller
        self._requests: deque[tuple[Request, Future[int]]] = deque()
        self._ending = False
        self._thread = threading.Thread(target=self._run, name="scan", daemon=True)
        self.events: deque[Event] = deque(maxlen=EVENTS_KEPT)
        self.board = Board(machine, controller, history)
        # Whether a device has yet to give its first reply.
        self.never_answered = True
        self.durations, self.lateness = Histogram(), Histogram()

    def start(self) -> None:
        # By default another thread may keep the interpreter for 5 ms, half a scan.
        sys.setswitchinterval(0.001)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def ask(self, request: Request) -> Future[int]:
        """Hand a request to the next scan. The result is its refusal, 0 if it was accepted."""
        answer: Future[int] = Future()
        self._requests.append((request, answer))
        return answer

    def end(self) -> bool:
        """False if the scan is hung."""
        self._ending = True
        self._thread.join(3)
        return not self.running

    def _run(self) -> None:
        machine, board, history = self._machine, self.board, self.board.history
        io = LinkThread(IoLink(machine, self._bus(machine.file.io), clock))
        drive = LinkThread(DriveLink(machine, self._bus(machine.file.drive), clock))
        period, due, outputs = machine.file.timing.scan_ms / 1000, clock(), Outputs(0)
        try:
            while not self._ending:
                asked = self._take_requests()
                images, now = (io.link.image, drive.link.image), clock()
                requests, notices = [each for each, _ in asked], history.notices if history else ()
                outputs, events = self._controller.scan(now, *images, requests, notices)
                io.offer(outputs)
                drive.offer(outputs)
                board.post(*images, outputs, events)
                self._publish(events, [answer for _, answer in asked])
                self.never_answered = any(math.isinf(image.asked_at) for image in images)
                took_s, late_s = clock() - now, max(0, now - due)
                self.durations.add(took_s)
                self.lateness.add(late_s)
                board.time(took_s, late_s)
                # Deadlines that were missed are dropped, not made up for in a burst.
                due += period * (1 + max(0, (clock() - due) // period))
                time.sleep(max(0, due - clock()))
        finally:
            for link in (io, drive):
                link.end_with(Outputs(clock(), arming=outputs.arming))
            for link in (io, drive):
                link.join(1)

    def _bus(self, device: Drive | Io) -> ModbusBus:
        timeout_s = self._machine.file.timing.stale_ms / 1000
        return ModbusBus(parse_link(device.link), device.unit, timeout_s)

    def _take_requests(self) -> list[tuple[Request, Future[int]]]:
        waiting = [self._requests.popleft() for _ in range(len(self._requests))]
        return [each for each in waiting if each[1].set_running_or_notify_cancel()]

    def _publish(self, events: list[Event], answers: list[Future[int]]) -> None:
        self.events += (
            e for e in events if not isinstance(e, Answered) or e.request.kind != "renew"
        )
        refusals = (event.refusal for event in events if isinstance(event, Answered))
        for answer, refusal in zip(answers, refusals, strict=False):
            answer.set_result(refusal)
