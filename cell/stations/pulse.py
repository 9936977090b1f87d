"""Waits for the pulse that confirms a stroke."""

from enum import Enum, auto

from cell.images import IoImage

# A longer gap between two samples could hide a whole pulse.
BLIND_S = 0.04


class Outcome(Enum):
    SEEN = auto()
    ABSENT = auto()
    HIDDEN = auto()


class PulseWatch:
    """A pulse counts only if the signal was off before it, so a stuck signal confirms nothing."""

    def __init__(self, confirm_ms: float) -> None:
        self._confirm_s = confirm_ms / 1000
        self._sampled_at = self._until = 0.0
        self._on = self._blind = False
        self.pocket: int | None = None

    def expect(self, pocket: int, written_at: float) -> None:
        self.pocket, self._until, self._blind = pocket, written_at + self._confirm_s, False
        self._sampled_at = written_at

    def sample(self, on: bool, image: IoImage) -> tuple[int, Outcome] | None:
        """The awaited pocket and its outcome, once that is known."""
        was_on, self._on = self._on, on
        if (pocket := self.pocket) is None:
            return None
        self._blind |= was_on or image.answered_at - self._sampled_at > BLIND_S
        self._sampled_at = image.asked_at
        if on and not was_on:
            outcome = Outcome.SEEN
        elif image.asked_at > self._until:
            outcome = Outcome.HIDDEN if self._blind and not on else Outcome.ABSENT
        else:
            return None
        self.pocket = None
        return pocket, outcome
