"""What each stroke does to real tips and tubes, and what happens where the discs meet."""

import math
from random import Random

from configs.schema import CellFile, Station
from sim.twin.rim import Piece, Rim
from sim.twin.track import Track
from sim.twin.truth import Truth

# How long the dispenser's and the exit sensor's signals stay on.
SHOT_PULSE_S = 0.08
EXIT_PULSE_S = 0.1
# What the bottle holds when its level switch opens.
SHOTS_AT_LOW_LEVEL = 1000

_MEETING_POINT = Station(offset_pockets=0)


class Assembly:
    def __init__(self, file: CellFile, active: set[str], truth: Truth, chance: Random) -> None:
        self._stations, self._faults = file.stations, file.twin.faults
        self._active, self._truth, self._chance = active, truth, chance
        self._open_time_s = file.recipe().open_time_s
        self._bottle_shots = self.shots_left = file.twin.bottle_shots
        self.tips = Rim(file, file.tracking.edge_a_pockets, chance)
        self.tubes = Rim(file, file.tracking.edge_b_pockets, chance)
        self.tip_track, self.tube_track = Track(file.twin.feed_per_s), Track(file.twin.feed_per_s)
        self.shot_until = self.exit_until = -math.inf
        self.next_tube_sticks = self.next_tip_sticks = False

    def turn_to(self, tip_disc: float, tube_disc: float, now: float) -> None:
        met = math.floor(tube_disc) > math.floor(self.tubes.position)
        self.tips.position, self.tubes.position = tip_disc, tube_disc
        if met:
            self._join(now)

    @property
    def joining(self) -> bool:
        """Whether a tube is being pressed into its tip, over the last stretch before they meet."""
        if self.tubes.position % 1 < 1 - _MEETING_POINT.window_pockets / 2:
            return False
        return bool(self.tubes.piece_at(_MEETING_POINT) and self.tips.piece_at(_MEETING_POINT))

    def stroke(self, actuator: str, solvent_flows: bool, now: float) -> None:
        """An actuator's stroke reaches the disc."""
        station, truth = getattr(self._stations, actuator), self._truth
        if actuator == "tip_escapement":
            missing = self._misfeeds("tip_jam", self._faults.missing_tip)
            truth.tips_loaded += not missing and self._load(self.tip_track, self.tips, station)
        elif actuator == "tube_escapement":
            missing = self._misfeeds("tube_jam", self._faults.missing_tube)
            truth.tubes_loaded += not missing and self._load(self.tube_track, self.tubes, station)
        elif actuator == "dispenser":
            self._shoot(station, solvent_flows, now)
        elif actuator == "purge":
            truth.tips_scrapped += self.tips.blow_out(station) is not None
        elif tube := self.tubes.blow_out(station):
            if actuator == "reject_ejector":
                truth.tips_scrapped += tube.has_tip
            else:
                self.exit_until = now + EXIT_PULSE_S
                truth.good_out += tube.welded
                truth.defects_escaped += not tube.welded

    def change_bottle(self, low: bool) -> None:
        self.shots_left = min(self.shots_left, SHOTS_AT_LOW_LEVEL) if low else self._bottle_shots

    def take_out_stuck(self) -> None:
        for rim in (self.tips, self.tubes):
            for pocket, piece in enumerate(rim.pockets):
                if piece and piece.stuck:
                    rim.pockets[pocket] = None
                    self._truth.tips_scrapped += rim is self.tips or piece.has_tip

    def _happens(self, chance: float) -> bool:
        return chance > 0 and self._chance.random() < chance

    def _misfeeds(self, jam: str, chance: float) -> bool:
        if self._happens(self._faults.feeder_jam):
            self._active.add(jam)
        return jam in self._active or self._happens(chance)

    def _load(self, track: Track, rim: Rim, station: Station) -> bool:
        if not track.take():
            return False
        pocket = rim.pocket_at(station)
        if pocket is None or rim.pockets[pocket]:
            self._truth.bad_loads += 1
            return False
        piece = rim.pockets[pocket] = Piece(stuck=self._happens(self._faults.stuck_part))
        if rim is self.tubes and self.next_tube_sticks:
            piece.stuck, self.next_tube_sticks = True, False
        if rim is self.tips and self.next_tip_sticks:
            piece.stuck, self.next_tip_sticks = True, False
        return True

    def _shoot(self, station: Station, solvent_flows: bool, now: float) -> None:
        dry = not solvent_flows or self.shots_left <= 0 or "dispenser_blocked" in self._active
        if dry or self._happens(self._faults.failed_shot):
            return
        self.shots_left -= 1
        self.shot_until = now + SHOT_PULSE_S
        self._truth.shots += 1
        if tube := self.tubes.piece_at(station):
            tube.wetted_at = now
        else:
            self._truth.shots_on_empty += 1

    def _join(self, now: float) -> None:
        tube = self.tubes.piece_at(_MEETING_POINT)
        if not tube or tube.has_tip or self._happens(self._faults.failed_join):
            return
        # A dry tube takes its tip as well. It looks assembled, and is the defect to fear.
        if self.tips.blow_out(_MEETING_POINT):
            tube.has_tip = True
            tube.welded = tube.wetted_at is not None and now - tube.wetted_at <= self._open_time_s
