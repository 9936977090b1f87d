"""Teaching from start to end: the direction, the survey, and the file against both."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager

from configs.language import _
from configs.schema import CellFile
from hmi.teach_view import Finding, Lesson
from strawcell.commissioning.controls import Controls
from strawcell.commissioning.session import CannotGoOn
from strawcell.commissioning.teaching.survey import TIPS, Measured, Survey

# What a pass of some 30 pockets can resolve.
RATIO_TOLERANCE = 0.001
# Enough to see which way the discs go, in pockets.
NUDGE = 0.5

# Given settings for a controller that it starts, it yields that controller's controls.
Connect = Callable[[list[str]], AbstractContextManager[Controls]]


def learn(file: CellFile, connect: Connect, can_restart: bool) -> Lesson:
    """A controller that turns the discs backwards is replaced, if it is ours to replace."""
    with connect([]) as controls:
        controls.person.tidy()
        controls.make_ready()
        warning = _(
            "The horn will sound, the discs will make about one slow turn with stops, and the "
            "escapements will load {tips} tips and a tube. No solvent is used. Stand clear."
        )
        controls.warn(warning.format(tips=TIPS))
        sign, forwards = _direction(controls)
        if forwards:
            return _compared(file, sign, _survey(controls, sign))
    if not can_restart:
        note = _(
            "The discs turn backwards, so nothing else was measured. With drive.reversed "
            "corrected, restart the controller and teach again."
        )
        return Lesson([_reversal(file, sign)], [note])
    with connect([f"drive.reversed={str(sign < 0).lower()}"]) as controls:
        controls.make_ready()
        controls.warn(_("The discs turned backwards. They will now turn the other way."))
        if _direction(controls) != (sign, True):
            raise CannotGoOn(_("The discs seem to turn backwards both ways. Teach again."))
        return _compared(file, sign, _survey(controls, sign))


def _direction(controls: Controls) -> tuple[int, bool]:
    """The sign of the motor's count when the discs go forwards, and whether they just did."""
    start = controls.session.motor_turns
    controls.turn(NUDGE * controls.turns_per_pocket)
    counts_up = controls.session.motor_turns > start
    forwards = controls.person.saw_forwards()
    return (1 if counts_up == forwards else -1), forwards


def _survey(controls: Controls, sign: int) -> Measured:
    controls.make_ready()
    measured = Survey(controls, sign).run()
    controls.stop()
    controls.person.say(_("Measured. The parts left in the discs are rejected at the next start."))
    return measured


def _reversal(file: CellFile, sign: int) -> Finding:
    return Finding(
        "drive.reversed", file.drive.reversed, sign < 0, file.drive.reversed != (sign < 0)
    )


def _compared(file: CellFile, sign: int, measured: Measured) -> Lesson:
    # The other half of the controller's tolerance is left for the machine's own play.
    tolerance = file.tracking.tolerance_pockets / 2
    ratio = measured.gear_ratio
    differs = abs(ratio / file.gear_ratio - 1) > RATIO_TOLERANCE
    findings = [
        _reversal(file, sign),
        Finding(
            "gearhead.ratio", file.gear_ratio, plainest(ratio, ratio * RATIO_TOLERANCE), differs
        ),
    ]
    for key, edge in (("edge_a_pockets", measured.edge_a), ("edge_b_pockets", measured.edge_b)):
        given = getattr(file.tracking, key)
        differs = abs(math.remainder(edge - given, 1)) > tolerance
        findings.append(Finding(f"tracking.{key}", given, round(edge, 2), differs))
    problems = []
    for name, station in file.stations:
        key, given = f"stations.{name}.offset_pockets", station.offset_pockets
        if (offset := measured.offsets.get(name)) is None:
            findings.append(Finding(key, given, None, False))
            problem = _("{name} saw no part. Test it with `strawcell io --checkout`.")
            problems.append(problem.format(name=name))
        else:
            findings.append(
                Finding(key, given, plainest(offset, 0.02), abs(offset - given) > tolerance)
            )
    return Lesson(findings, problems)


def plainest(value: float, doubt: float) -> float:
    """The number with the fewest decimals that the measurement allows.

    >>> plainest(19.992, 0.02), plainest(12.507, 0.012), plainest(-7.333, 0.02)
    (20, 12.5, -7.33)
    """
    if abs(round(value) - value) <= doubt:
        return round(value)
    return next((r for n in range(1, 6) if abs((r := round(value, n)) - value) <= doubt), value)
