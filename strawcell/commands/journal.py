"""Tells the terminal and a log file what a running cell does."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from hmi import status_view
from hmi.terminal import Terminal, printable
from plc_bridge.scan_loop import ScanLoop

LINE_EVERY_S = 2.0
LOG_BYTES, LOGS_KEPT = 5_000_000, 5


class _Spoken(logging.Handler):
    def __init__(self, say: Callable[[str], None]) -> None:
        super().__init__()
        self._say = say

    def emit(self, record: logging.LogRecord) -> None:
        self._say(record.getMessage())


class Journal:
    def __init__(self, terminal: Terminal, folder: Path) -> None:
        self._terminal = terminal
        # While the HMI has the terminal.
        self.quiet = False
        self._log = logging.getLogger("plc_bridge")
        self._log.setLevel(logging.INFO)
        self._counts, self._line_due = (0, 0), 0.0
        # The history raises the alarm for a disk that fails; the cell runs on without its log.
        logging.raiseExceptions = False
        file = RotatingFileHandler(
            folder / "events.log", "a", LOG_BYTES, LOGS_KEPT, "utf-8", delay=True
        )
        file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        self._handlers = file, _Spoken(self._say)
        for handler in self._handlers:
            self._log.addHandler(handler)

    def catch_up(self, loop: ScanLoop) -> None:
        while loop.events:
            self._log.info(printable(status_view.event_text(loop.events.popleft())))
        status = loop.board.status
        if (status.good, status.rejected) != self._counts and time.monotonic() >= self._line_due:
            self._counts = status.good, status.rejected
            self._line_due = time.monotonic() + LINE_EVERY_S
            self._say(status_view.line(status))

    def close(self) -> None:
        for handler in self._handlers:
            self._log.removeHandler(handler)
            with suppress(OSError):
                handler.close()

    def _say(self, text: str) -> None:
        if not self.quiet:
            self._terminal.say(f"{time.strftime('%H:%M:%S')}  {text}")
