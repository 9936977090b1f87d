"""Tells the terminal, and a log file if there is one, what a running cell does."""

import logging
import time
from logging.handlers import RotatingFileHandler
from pathlib import Path

from configs.errors import problems_in
from configs.language import _
from hmi import status_view
from hmi.terminal import Terminal, printable
from plc_bridge.scan_loop import ScanLoop

LINE_EVERY_S = 2.0
LOG_BYTES, LOGS_KEPT = 5_000_000, 5


class Journal:
    def __init__(self, terminal: Terminal, folder: Path | None) -> None:
        self._terminal = terminal
        self._log = logging.Logger("strawcell")
        self._counts, self._line_due = (0, 0), 0.0
        self._log.addHandler(logging.NullHandler())
        if folder:
            try:
                folder.mkdir(parents=True, exist_ok=True)
                file = RotatingFileHandler(
                    folder / "events.log", "a", LOG_BYTES, LOGS_KEPT, "utf-8"
                )
            except OSError as error:
                problem = _("cannot be written ({why}). Choose another folder.")
                raise problems_in(str(folder), [problem.format(why=error.strerror)]) from error
            file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            self._log.addHandler(file)

    def catch_up(self, loop: ScanLoop) -> None:
        while loop.events:
            text = status_view.event_text(loop.events.popleft())
            self._log.info(printable(text))
            self._say(text)
        status = loop.status
        if (status.good, status.rejected) != self._counts and time.monotonic() >= self._line_due:
            self._counts = status.good, status.rejected
            self._line_due = time.monotonic() + LINE_EVERY_S
            self._say(status_view.line(status))

    def close(self) -> None:
        for handler in self._log.handlers:
            handler.close()

    def _say(self, text: str) -> None:
        self._terminal.say(f"{time.strftime('%H:%M:%S')}  {text}")
