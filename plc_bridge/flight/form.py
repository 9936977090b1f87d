"""A trace's form: gzip, holding JSON lines. A header, one line for each scan, then an end mark.

A scan is written as nested lists. The header names their fields, so that a later release, with
other signals, can still read them.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints

from pydantic import TypeAdapter

from cell.alarms import Alarm
from cell.events import Event
from cell.images import DriveImage, IoImage, Outputs
from cell.requests import Request
from configs.catalogue import Catalogue
from configs.machine import Machine

KIND, FORMAT = "strawcell trace", 1
FOLDER, SUFFIX = "traces", ".jsonl.gz"
EVENTS: dict[str, Any] = {kind.__name__: kind for kind in get_args(Event)}

# The controller reads neither the twin's build nor the catalogues.
_KEPT = [field.name for field in fields(Machine) if field.name not in ("built", "catalogue")]
_dumps = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Scan(NamedTuple):
    """All that went into one scan, and all that came out."""

    now: float
    io: IoImage
    drive: DriveImage
    requests: tuple[Request, ...]
    notices: tuple[Alarm, ...]
    outputs: Outputs
    events: tuple[Any, ...]


def line(value: object) -> str:
    """JSON has no infinity, but every reader takes a number that is too large for one.

    >>> line(["Infinity", float("-inf")])
    '["Infinity",-1e999]\\n'
    """
    text = _dumps(value)
    if "Infinity" in text:
        text = re.sub(r'("(?:\\.|[^"\\])*")|Infinity', lambda found: found[1] or "1e999", text)
    return text + "\n"


def field_names(kinds: Iterable[Any] = (Scan, *EVENTS.values())) -> dict[str, list[str]]:
    """The fields of each named tuple in a scan."""
    names = {}
    for kind in kinds:
        if hasattr(kind, "_fields"):
            names[kind.__name__] = list(kind._fields)
            names |= field_names(get_type_hints(kind).values())
        names |= field_names(get_args(kind))
    return names


def machine_tables(machine: Machine) -> dict[str, Any]:
    """The cell file and its profiles, with every default written out."""
    hints = get_type_hints(Machine)
    return {
        name: TypeAdapter(hints[name]).dump_python(getattr(machine, name), mode="json")
        for name in _KEPT
    }


def machine_from(tables: dict[str, Any]) -> Machine:
    """Raises ValueError or KeyError if this release describes a machine otherwise."""
    hints = get_type_hints(Machine)
    parts = {name: TypeAdapter(hints[name]).validate_python(tables[name]) for name in _KEPT}
    return Machine(**parts, built=parts["file"], catalogue=Catalogue())


def traces_in(folder: Path) -> list[Path]:
    """Oldest first. They are numbered, since a clock may be set back."""
    numbered = [
        (int(found[1]), path)
        for path in folder.glob(f"*{SUFFIX}")
        if (found := re.fullmatch(r"(\d+)-\d{8}-\d{6}-\w+\.jsonl\.gz", path.name))
    ]
    return [path for _number, path in sorted(numbered)]
