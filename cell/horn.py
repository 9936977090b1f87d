"""The warning before the discs move."""

import math

from cell.images import IoImage


class Horn:
    """Timed from the moment that its output was confirmed, so a slow link cannot shorten it."""

    def __init__(self, horn_s: float) -> None:
        self._horn_s = horn_s
        self._asked_at = self._heard_at = math.inf
        self.on = False
        self.warned_at = -math.inf

    def sound(self, now: float) -> None:
        self.on, self._asked_at, self._heard_at = True, now, math.inf

    def silence(self) -> None:
        self.on = False

    def sample(self, image: IoImage) -> None:
        if self.on and image.obeyed >= self._asked_at:
            self._heard_at = min(self._heard_at, image.answered_at)

    def has_warned(self, now: float) -> bool:
        """True, and silent, once it has sounded for its whole time."""
        self.on = now - self._heard_at < self._horn_s
        if not self.on:
            self.warned_at = now
        return not self.on
