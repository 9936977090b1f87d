"""Strokes on their way to the I/O module, until each is known to have landed or not."""

from dataclasses import dataclass

from cell.images import IoImage, Stroke
from cell.odometer import Odometer
from cell.reasons import Reason
from cell.stations.actuator import Actuator
from cell.stations.station import Permits
from configs.signals import ACTUATORS

# How many pockets may pass before a write that was never confirmed is surely dead.
UNCONFIRMED_REACH = 4


@dataclass(slots=True)
class _Pending:
    stroke: Stroke
    actuator: Actuator
    pocket: int
    offered_at: float
    withdrawn: Reason | None = None


class Strokes:
    def __init__(self, odometer: Odometer) -> None:
        self._odometer = odometer
        self._pending: list[_Pending] = []
        self._number = 0
        self.counts = dict.fromkeys(ACTUATORS, 0)

    def numbered(self, actuator: str, send_by: float) -> Stroke:
        self._number += 1
        self.counts[actuator] += 1
        return Stroke(actuator, self._number, send_by)

    def add(self, actuator: Actuator, pocket: int, send_by: float, now: float) -> None:
        actuator.fire(pocket, now)
        self._pending.append(_Pending(self.numbered(actuator.name, send_by), actuator, pocket, now))

    def offer(self, permits: Permits, now: float) -> tuple[Stroke, ...]:
        """The strokes to send. Each is offered in every scan, since a busy link skips outputs."""
        if not self._pending:
            return ()
        for each in self._pending:
            if each.withdrawn:
                continue
            if not each.actuator.permitted(permits):
                each.withdrawn = Reason.INTERRUPTED
            elif now > each.stroke.send_by:
                each.withdrawn = Reason.MISSED_WINDOW
            else:
                each.offered_at = now
        return tuple(each.stroke for each in self._pending if not each.withdrawn)

    def settle(self, image: IoImage, phase: float) -> None:
        """Tell each actuator what became of its stroke, as far as this image shows."""
        if not self._pending:
            return
        confirmed, waiting = dict(image.receipts), []
        for each in self._pending:
            actuator, confirmed_at = each.actuator, confirmed.get(each.stroke.number)
            if confirmed_at is None:
                if each.withdrawn and image.obeyed >= each.offered_at:
                    actuator.unsent(each.pocket)
                    actuator.skipped(each.pocket, each.withdrawn)
                else:
                    waiting.append(each)
            # Rule.NEVER_LATE
            elif confirmed_at <= each.stroke.send_by:
                actuator.landed(each.pocket, confirmed_at)
            else:
                position = self._odometer.at(confirmed_at + actuator.delay_s) - phase
                last = max(each.pocket, actuator.last_touched(position))
                actuator.strayed(range(each.pocket, last + 1))
        self._pending = waiting

    def give_up(self) -> None:
        """The link is gone: a write that it had begun may land at any time."""
        for each in self._pending:
            each.actuator.strayed(range(each.pocket, each.pocket + UNCONFIRMED_REACH))
        self._pending = []
