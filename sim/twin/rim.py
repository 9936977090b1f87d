"""One disc's rim: its pockets, what is in them, and the targets of its two sensors."""

import math
from dataclasses import dataclass
from random import Random

from configs.schema import CellFile, Station

HOME_WIDTH_POCKETS = 0.5
# A bouncing sensor changes back over this stretch after each edge, in pockets.
BOUNCE = (0.03, 0.07)


@dataclass(slots=True)
class Piece:
    """A tip or a tube."""

    stuck: bool = False
    wetted_at: float | None = None
    has_tip: bool = False
    welded: bool = False


class Rim:
    def __init__(self, file: CellFile, edge_pockets: float, chance: Random) -> None:
        self._edge, self._pulse = edge_pockets, file.tracking.pulse_pockets
        self._faults, self._chance = file.twin.faults, chance
        self._home = chance.uniform(0, file.discs.pockets)
        self._target = 0
        self._missed = self._bounces = False
        self.pockets: list[Piece | None] = [None] * file.discs.pockets
        # Pocket n is at the meeting point when this is n.
        self.position = 0.0

    def pocket_at(self, station: Station) -> int | None:
        """The pocket that is within this station's window."""
        travel = self.position - station.offset_pockets
        nearest = round(travel)
        within = abs(travel - nearest) <= station.window_pockets / 2
        return nearest % len(self.pockets) if within else None

    def piece_at(self, station: Station) -> Piece | None:
        # The same as `pocket_at`, written out because the sensors call it in every scan.
        travel = self.position - station.offset_pockets
        piece = self.pockets[(nearest := round(travel)) % len(self.pockets)]
        return piece if piece and abs(travel - nearest) <= station.window_pockets / 2 else None

    def blow_out(self, station: Station) -> Piece | None:
        """The piece that a jet or an ejector at this station removes."""
        pocket = self.pocket_at(station)
        if pocket is None or not (piece := self.pockets[pocket]) or piece.stuck:
            return None
        self.pockets[pocket] = None
        return piece

    def pocket_sensor(self) -> bool:
        target = math.floor(self.position - self._edge)
        if target != self._target:
            self._target = target
            self._missed = self._chance.random() < self._faults.missed_edge
            self._bounces = self._chance.random() < self._faults.bouncing_edge
        past = self.position - self._edge - target
        on = past < self._pulse
        if self._bounces and BOUNCE[0] <= (past if on else past - self._pulse) < BOUNCE[1]:
            on = not on
        return on and not self._missed

    def home_sensor(self) -> bool:
        return (self.position - self._home) % len(self.pockets) < HOME_WIDTH_POCKETS
