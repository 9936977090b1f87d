"""The motor's travel in pockets, from the drive's position counter."""

import math

from cell.images import DriveImage
from configs.machine import Machine

# How far a position may be carried forward, and how vague its time may be, in pockets of travel.
MAX_EXTRAPOLATION = 0.2
MAX_ROUND_TRIP = 0.1
RATE_WINDOW_S = 1.0


class Odometer:
    def __init__(self, machine: Machine) -> None:
        sign = -1 if machine.file.drive.reversed else 1
        self._pockets_per_turn = sign * machine.file.discs.pockets / machine.file.gear_ratio
        self._wraps = machine.drive.position_wraps_turns
        self._acceleration = machine.acceleration_per_s2
        self._turns: float | None = None
        self._sharp = False
        self._mark = (0.0, -math.inf)
        self._steady_travel = self._steady_s = 0.0
        self._was_steady = False
        self.travel = 0.0
        self.read_at = -math.inf
        self.speed = 0.0
        self.rate_per_s = 0.0

    def update(self, image: DriveImage, steady: bool) -> None:
        """Take the newest position. `steady` says that the motor is running at its set speed."""
        read_at = (image.asked_at + image.answered_at) / 2
        if read_at == self.read_at:
            return
        turned = 0.0 if self._turns is None else image.turns - self._turns
        # The counter overflows every few hours; the shorter way round is the true one.
        step = math.remainder(turned, self._wraps) * self._pockets_per_turn
        if steady and self._was_steady:
            self._steady_travel += step
            self._steady_s += read_at - self.read_at
        self._turns, self._was_steady, self.read_at = image.turns, steady, read_at
        self.travel += step
        self.speed = image.rpm * self._pockets_per_turn / 60
        self._sharp = self.speed * (image.answered_at - image.asked_at) <= MAX_ROUND_TRIP
        if read_at - self._mark[1] >= RATE_WINDOW_S:
            self.rate_per_s = abs(self.travel - self._mark[0]) / (read_at - self._mark[1])
            self._mark = (self.travel, read_at)

    @property
    def motor_turns(self) -> float:
        return self.travel / self._pockets_per_turn

    @property
    def steady_rate_per_s(self) -> float:
        """The mean rate over all the time spent at the set speed."""
        return self._steady_travel / self._steady_s if self._steady_s else 0.0

    def at(self, when: float) -> float:
        return self.travel + self.speed * (when - self.read_at)

    def is_sure(self, when: float) -> bool:
        """Whether `at(when)` is good enough to aim a stroke or to place a sensor's reading."""
        age = abs(when - self.read_at)
        return self._sharp and (self.speed + self._acceleration * age) * age <= MAX_EXTRAPOLATION

    def soonest_s(self, pockets: float, top_speed: float) -> float:
        """The least time in which the discs could travel this far, were they to speed up now."""
        speed, gain = max(self.speed, 0.0), self._acceleration
        top_speed = max(top_speed, speed)
        on_ramp = (top_speed**2 - speed**2) / (2 * gain)
        if 0 <= pockets < on_ramp:
            return (math.sqrt(speed**2 + 2 * gain * pockets) - speed) / gain
        return (top_speed - speed) / gain + (pockets - on_ramp) / top_speed if pockets > 0 else -1.0
