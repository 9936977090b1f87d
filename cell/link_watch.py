"""Whether a link's data may be believed, and whether its device is armed."""

import math

from cell.alarms import Alarm
from cell.images import DriveImage, IoImage
from configs.language import _

# From power-up, for the first reply. A device may be starting up too.
FIRST_REPLY_S = 1.5


class LinkWatch:
    def __init__(self, lost: Alarm, not_armed: Alarm, link: str, stale_s: float) -> None:
        self._lost, self._not_armed = lost, not_armed
        self._link, self._stale_s = link, stale_s
        self._losses = 0
        self._expected_by: float | None = None
        self.fresh = False
        self.armed = False

    def check(
        self, image: IoImage | DriveImage, arming: int, now: float, found: dict[Alarm, str]
    ) -> None:
        """Judge this scan's image, and add what is wrong with it to `found`."""
        health = image.health
        broken = bool(health.down) or health.losses != self._losses
        self._losses = health.losses
        # Rule.STALE_IS_NO_DATA
        self.fresh = not broken and now - image.asked_at <= self._stale_s
        set_up = self.fresh and health.set_up_for == arming
        # Rule.DEVICES_STOP_ALONE
        self.armed = set_up and not health.refused
        if self.fresh:
            self._expected_by = -math.inf
        elif self._expected_by is None:
            self._expected_by = now + FIRST_REPLY_S
        if not self.fresh and now > self._expected_by:
            found[self._lost] = (
                f"{health.link or self._link}: {health.down or _('no reply in time')}"
            )
        elif set_up and health.refused:
            found[self._not_armed] = f"{health.link or self._link}: {health.refused}"
