"""Tells the terminal and a log file what a running cell does."""

import logging
import time
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from hmi import status_view
from hmi.terminal import Terminal, printable
from plc_bridge.scan_loop import ScanLoop

LINE_EVERY_S = 2.0
LOG_BYTES, LOGS_KEPT = 5_000_000, 5


class Journal:
    def __init__(self, terminal: Terminal, folder: Path) -> None:
        self._terminal = terminal
        # While the HMI has the terminal.
        self.quiet = False
        self._log = logging.Logger("strawcell")
        self._counts, self._line_due = (0, 0), 0.0
        # The history raises the alarm for a disk that fails; the cell runs on without its log.
        logging.raiseExceptions = False
        file = RotatingFileHandler(
            folder / "events.log", "a", LOG_BYTES, LOGS_KEPT, "utf-8", delay=True
        )
        file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        self._log.addHandler(file)

    def catch_up(self, loop: ScanLoop) -> None:
        while loop.events:
            text = status_view.event_text(loop.events.popleft())
            self._log.info(printable(text))
            self._say(text)
        status = loop.board.status
        if (status.good, status.rejected) != self._counts and time.monotonic() >= self._line_due:
            self._counts = status.good, status.rejected
            self._line_due = time.monotonic() + LINE_EVERY_S
            self._say(status_view.line(status))

    def close(self) -> None:
        for handler in self._log.handlers:
            with suppress(OSError):
                handler.close()

    def _say(self, text: str) -> None:
        if not self.quiet:
            self._terminal.say(f"{time.strftime('%H:%M:%S')}  {text}")
