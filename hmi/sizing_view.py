"""A verified drive train, for the terminal and as JSON fields."""

import textwrap
from collections.abc import Sequence
from typing import Any

from configs.language import _
from sizing.design import Design
from sizing.records import Check, Figure, shown

WIDTH = 80


def fields(design: Design) -> dict[str, Any]:
    return {
        "design": design.machine.source,
        "ok": design.ok,
        "checks": [_check_fields(check) for check in design.checks],
        "unchecked": design.unchecked,
        "figures": [each._asdict() for each in design.records if isinstance(each, Figure)],
        "sections": [
            {
                "kind": section.notch.kind,
                "at_mm": section.notch.at_mm,
                "diameter_mm": section.notch.diameter_mm,
                **{k: v for k, v in section._asdict().items() if isinstance(v, int | float)},
                "factors": {name: factor._asdict() for name, factor in section.factors.items()},
            }
            for section in design.sections
        ],
    }


def comparison_fields(designs: Sequence[Design]) -> dict[str, Any]:
    each = [fields(design) for design in designs]
    checks = [check | {"design": one["design"]} for one in each for check in one["checks"]]
    return {"ok": all(design.ok for design in designs), "checks": checks, "designs": each}


def verdict(design: Design) -> str:
    return " ".join([_outcome(design), *design.unchecked])


def _outcome(design: Design) -> str:
    failed, checks = sum(not check.ok for check in design.checks), design.checks
    rate = design.machine.file.discs.max_rate_per_s
    if failed:
        text = _("{design} FAILS {failed} of {count} checks at {rate:g} parts a second.")
        return text.format(
            design=design.machine.source, failed=failed, count=len(checks), rate=rate
        )
    least = min(
        (check for check in checks if check.id not in _FITS and check.margin is not None),
        key=lambda check: check.margin or 0,
    )
    text = _(
        "{design} passes all {count} checks at {rate:g} parts a second. Least margin on a load: "
        "{margin}, {check}."
    )
    return text.format(
        design=design.machine.source,
        count=len(checks),
        rate=rate,
        margin=margin(least),
        check=least.id,
    )


def margin(check: Check) -> str:
    if check.margin is None:
        return ""
    return f"{check.margin:+.0%}".replace("%", " %") if check.margin < 10 else ">1000 %"


def result(check: Check) -> str:
    return _("ok") if check.ok else _("FAILS")


def table(design: Design) -> str:
    rows = [[_("Check"), _("Value"), "", _("Limit"), _("Unit"), _("Margin"), ""]]
    for check in design.checks:
        value, limit = shown(check.value), shown(check.limit)
        rows.append([check.id, value, check.sense, limit, check.unit, margin(check), result(check)])
    pinned = [name for name, value in design.machine.file.shaft.pinned if value]
    notes = [_("Pinned in the file: {names}.").format(names=", ".join(pinned))] if pinned else []
    return "\n\n".join([_aligned(rows, "<>><<><"), *map(_wrapped, notes), *_ending(design)])


def comparison(designs: Sequence[Design]) -> str:
    rows = [
        [_("Check"), _("Unit"), *(cell for d in designs for cell in (d.machine.source[-24:], ""))]
    ]
    for name, unit, checks in side_by_side(designs):
        row = [name, unit]
        for check in checks:
            both = f"{shown(check.value)} {check.sense} {shown(check.limit)}" if check else "-"
            row += [both, result(check) if check else ""]
        rows.append(row)
    endings = (paragraph for design in designs for paragraph in _ending(design))
    return "\n\n".join([_aligned(rows, "<<" + "><" * len(designs)), *endings])


def side_by_side(designs: Sequence[Design]) -> list[tuple[str, str, list[Check | None]]]:
    """Each check's id and unit, with its record in each design that has it."""
    by_id = [{check.id: check for check in design.checks} for design in designs]
    units = {name: check.unit for checks in by_id for name, check in checks.items()}
    groups = list(dict.fromkeys(name.partition(".")[0] for name in units))
    names = sorted(units, key=lambda name: groups.index(name.partition(".")[0]))
    return [(name, units[name], [checks.get(name) for checks in by_id]) for name in names]


# Sizes that only have to fit. Their margins say nothing of strength.
_FITS = (
    "discs.holders", "motor.speed_step", "belt.centres", "belt.length", "belt.least_pulley",
    "belt.service_factor", "belt.teeth_in_mesh", "shaft.pulley_seat", "shaft.pulley_room",
    "bearing.fillet", "groove.margin",
)  # fmt: skip


def _check_fields(check: Check) -> dict[str, Any]:
    cure = None if check.ok else check.cure
    return check._asdict() | {"ok": check.ok, "margin": check.margin, "cure": cure}


def _ending(design: Design) -> list[str]:
    reasons = []
    for check in design.checks:
        if not check.ok:
            value, limit = (
                f"{shown(side)} {check.unit}".strip() for side in (check.value, check.limit)
            )
            what = _("{title}: {value}, against a limit of {limit}.").format(
                title=check.title, value=value, limit=limit
            )
            lines = (_wrapped(text, "  ") for text in (what, check.formula, check.cure))
            reasons.append("\n".join([f"{design.machine.source}: {check.id}", *lines]))
    return [*reasons, _wrapped(verdict(design))]


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
        break_long_words=False,
    )


def _aligned(rows: list[list[str]], sides: str) -> str:
    widths = [max(len(row[n]) for row in rows) for n in range(len(sides))]
    return "\n".join(
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True)
        ).rstrip()
        for row in rows
    )
