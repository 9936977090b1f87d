"""The jog and the forces that this HMI began, and so must keep renewing."""

import math
from collections.abc import Callable

from cell.requests import RENEWS_INCHING, Inch, Request

# A terminal does not tell when a key goes up: a jog lasts this long after its key last repeated.
FIRST_REPEAT_S, REPEAT_S = 0.75, 0.3
# A dropped SSH session can leave the program running with nobody there.
UNATTENDED_S = 120.0


class Hands:
    def __init__(self, send: Callable[[Request], None]) -> None:
        self._send = send
        self._forces = 0
        self._stepping = False
        self._jog_until = self._step_at = self._key_at = -math.inf

    def key_pressed(self, now: float) -> None:
        self._key_at = now

    def inch(self, one_pocket: bool, now: float) -> None:
        """A key held down is not a new command."""
        if one_pocket:
            if now - self._step_at > FIRST_REPEAT_S:
                self._send(Request("inch", Inch.STEP))
            self._stepping, self._step_at = True, now
        elif self._jog_until > -math.inf:
            self._jog_until = now + REPEAT_S
        else:
            self._jog_until = now + FIRST_REPEAT_S
            self._send(Request("inch", Inch.JOG))

    def accepted(self, request: Request) -> None:
        if request.kind in ("force_on", "force_off"):
            self._forces |= 1 << request.number - 1
        elif request.kind == "release":
            self._forces &= ~(1 << request.number - 1)

    def let_go(self) -> None:
        """What is not renewed lapses in the controller."""
        self._forces, self._stepping = 0, False

    def renew(self, now: float) -> None:
        if -math.inf < self._jog_until < now:
            self._jog_until, self._stepping = -math.inf, False
            self._send(Request("inch", Inch.STOP))
        if now - self._key_at > UNATTENDED_S:
            self.let_go()
        inching = self._stepping or self._jog_until > now
        if mask := self._forces | RENEWS_INCHING * inching:
            self._send(Request("renew", mask))
