"""One disc against the motor's travel: where its pockets are, and whether it has slipped."""

import math

from configs.schema import Tracking

EDGES_TO_FIND = 3
# In pockets. A sensor that was on more recently than this is bouncing.
DEBOUNCE = 0.2
# A longer step between two samples can hide an edge.
BLIND_STEP = 0.2
# Edges that blind steps may hide in a row, on top of `tracking.missed_edges`.
HIDDEN_EDGES = 6


class EdgeFinder:
    """The rising edges of a sensor, without its bounces."""

    def __init__(self) -> None:
        self._on_at = math.inf

    def rises(self, on: bool, before: float, travel: float) -> bool:
        if not on:
            if self._on_at == math.inf:
                self._on_at = -math.inf
            return False
        rose = self._on_at < before and travel - self._on_at >= DEBOUNCE
        self._on_at = travel
        return rose


class Disc:
    """Feed it every sample of the disc's sensors with the motor's travel at that moment.

    `phase` is the travel, less whole pockets, at which a pocket is at the meeting point. It is
    found once and then only checked, so that a slow creep adds up and is seen.
    """

    def __init__(self, tracking: Tracking, edge_pockets: float, pockets: int) -> None:
        self._edge, self._pockets = edge_pockets, pockets
        self._tolerance, self._ride_through = tracking.tolerance_pockets, tracking.missed_edges
        self._longest_quiet = max(tracking.pulse_pockets, 1 - tracking.pulse_pockets) + 0.25
        self._pocket_edges, self._home_edges = EdgeFinder(), EdgeFinder()
        self._search = 0, 0.0, 0.0
        self._travel: float | None = None
        self._sensors: tuple[bool, ...] = ()
        self._changed_at = self._home_at = self._next_edge = 0.0
        self._blind_until = -math.inf
        self._home: float | None = None
        self._missed = self._unseen = 0
        self._stray = False
        self.phase: float | None = None
        self.slipped = False
        # None of its sensors has changed for too long: the disc may be standing still.
        self.in_doubt = False
        # In the sample that ends a doubt: by how many whole pockets it may have fallen behind.
        self.may_lag = 0

    def sample(self, travel: float, sensors: tuple[bool, ...]) -> None:
        """`sensors` is the pocket sensor, the home sensor, then any others that watch this disc."""
        if self._travel is None:
            self._travel = self._home_at = travel
        before, self._travel, self.may_lag = self._travel, travel, 0
        if travel - before > BLIND_STEP:
            self._blind_until, self._changed_at = travel + 0.5, travel
        if sensors != self._sensors:
            self._sensors, self._changed_at = sensors, travel
        rose = self._pocket_edges.rises(sensors[0], before, travel)
        if self._home_edges.rises(sensors[1], before, travel):
            self._check_home(before, travel)
        if self.phase is None:
            if rose:
                self._find(before, travel)
            return
        if travel - self._changed_at > self._longest_quiet:
            self.in_doubt = True
        if rose or travel > self._next_edge + self._tolerance:
            self._check_edge(before, travel, rose)

    def home_is_missing(self) -> bool:
        """True once for each two turns without a home pulse."""
        if self._travel is None or self._travel - self._home_at <= 2 * self._pockets + 1:
            return False
        self._home_at = self._travel
        return True

    def _find(self, before: float, travel: float) -> None:
        """Each edge lies between two samples; edges one pocket apart narrow that stretch."""
        edges, earliest, latest = self._search
        earliest, latest = max(earliest + 1, before), min(latest + 1, travel)
        if not edges or earliest > latest + self._tolerance:
            edges, earliest, latest = 0, before, travel
        self._search = edges + 1, earliest, latest
        if edges + 1 >= EDGES_TO_FIND and latest - earliest <= self._tolerance:
            edge = (earliest + latest) / 2
            self.phase, self._next_edge = edge - self._edge, edge + 1

    def _check_edge(self, before: float, travel: float, rose: bool) -> None:
        latest = self._next_edge + math.floor(travel + self._tolerance - self._next_edge)
        if rose and latest >= self._next_edge and latest >= before - self._tolerance:
            if self.in_doubt:
                self.may_lag = max(1, self._unseen + round(latest - self._next_edge))
            self._next_edge = latest + 1
            self._missed = self._unseen = 0
            self._stray = self.in_doubt = False
            return
        self._stray |= rose
        while travel > self._next_edge + self._tolerance:
            self._missed += self._next_edge > self._blind_until
            self._unseen += 1
            self._next_edge += 1
        # A stray edge alone is noise, and a missing one a poor target. Together they are a shift.
        self.slipped |= (
            (self._stray and self._missed > 0)
            or self._missed > self._ride_through
            or self._unseen > self._ride_through + HIDDEN_EDGES
        )

    def _check_home(self, before: float, travel: float) -> None:
        """The pocket sensor cannot see a jump of whole pockets."""
        self._home_at, middle = travel, (before + travel) / 2
        if self._home is not None:
            error = abs(math.remainder(middle - self._home, self._pockets))
            self.slipped |= error > 0.5 + (travel - before) / 2
        elif travel - before <= BLIND_STEP:
            self._home = middle
