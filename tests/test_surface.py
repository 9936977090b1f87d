"""What other programs may rely on. A line of `data/surface.txt` is never changed or taken out."""

import importlib
import inspect
import pkgutil
from pathlib import Path

import typer.main

import sizing.formulas
from cell.alarms import Alarm
from cell.requests import Refusal
from configs.signals import INPUTS, OUTPUTS
from plc_bridge.supervisor_map import MAP
from sim.twin.conditions import CONDITIONS
from strawcell.cli import app

DECLARED = Path(__file__).parent / "data" / "surface.txt"


def surface():
    for name, command in typer.main.get_command(app).commands.items():
        options = (each for each in command.params if not getattr(each, "hidden", False))
        yield from (f"{name} {flag}" for each in options for flag in each.opts if flag[0] == "-")
    yield from (f"register {each.address} {each.words} {each.form}" for each in MAP)
    yield from (
        f"{type(each).__name__.lower()} {each.value} {each.name}" for each in (*Alarm, *Refusal)
    )
    for kind, names in (("input", INPUTS), ("output", OUTPUTS), ("condition", CONDITIONS)):
        yield from (f"{kind} {n} {name}" for n, name in enumerate(names))
    for found in pkgutil.iter_modules(sizing.formulas.__path__):
        module = importlib.import_module(f"sizing.formulas.{found.name}")
        for name, value in vars(module).items():
            own = callable(value) and getattr(value, "__module__", "") == module.__name__
            if own and name[0] != "_" and found.name != "ranges":
                arguments = enumerate(inspect.signature(value).parameters)
                yield from (f"{found.name}.{name} {n} {each}" for n, each in arguments)


def test_nothing_declared_has_gone_and_nothing_public_is_undeclared():
    assert set(surface()) == set(DECLARED.read_text(encoding="utf-8").splitlines())
