"""The `strawcell` command. Each command imports its work only when it runs, to start quickly."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from configs.errors import BadInput
from configs.language import _, use_language
from hmi.terminal import Terminal
from strawcell.commands.failure import Failure

app = typer.Typer(
    help="Control a cell that assembles saliva ejectors, or a virtual one. Try: strawcell run",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


class Language(StrEnum):
    EN = "en"
    PT = "pt"


Cell = Annotated[
    str | None,
    typer.Argument(metavar="[CELL]", help="A cell file, its folder, or the shipped `default`."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="TABLE.KEY=VALUE", help="Override one key. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Lang = Annotated[Language | None, typer.Option(help="The default follows the locale.")]
Connect = Annotated[
    str | None, typer.Option(metavar="HOST:PORT", help="In place of the address in the cell file.")
]


@contextmanager
def _terminal(as_json: bool, language: Language | None) -> Iterator[Terminal]:
    use_language(language)
    terminal = Terminal(as_json)
    try:
        yield terminal
    except (BadInput, Failure) as error:
        terminal.error(str(error))
        raise typer.Exit(2 if isinstance(error, BadInput) else 1) from error
    except BrokenPipeError as error:
        # The reader has gone, and Python would complain again as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(1) from error


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    settings: Settings = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Write a commented DIR/cell.toml. It never overwrites one."""
    from configs.cell_file import write_default

    with _terminal(as_json, lang) as terminal:
        path = write_default(folder, settings or [])
        text = _("Wrote {path}. Try it with: strawcell run {path} --virtual").format(path=path)
        terminal.result({"path": str(path)}, text)


@app.command()
def run(
    cell: Cell = None,
    virtual: Annotated[bool, typer.Option("--virtual", help="Run CELL as a virtual cell.")] = False,
    parts: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="End after this many good parts.")
    ] = None,
    duration: Annotated[
        float | None, typer.Option(min=0, metavar="S", help="End after this many seconds.")
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep a log of events in this folder.")
    ] = None,
    settings: Settings = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Run a virtual cell or, given CELL, control its devices.

    A virtual cell starts by itself. A real one waits for Reset and Start. Ctrl-C stops either.
    """
    from strawcell.commands.run import Limits, run_cell

    with _terminal(as_json, lang) as terminal:
        if duration is not None and math.isnan(duration):
            raise BadInput(_("--duration: give a number of seconds."))
        limits, virtual = Limits(parts, duration), virtual or cell is None
        raise typer.Exit(
            run_cell(cell or "default", settings or [], virtual, limits, data, terminal)
        )


@app.command()
def twin(
    cell: Cell = None,
    settings: Settings = None,
    as_json: AsJson = False,
    lang: Lang = None,
    tethered: Annotated[bool, typer.Option("--tethered", hidden=True)] = False,
) -> None:
    """Serve the virtual machine on CELL's two links, until Ctrl-C."""
    from strawcell.commands.twin import serve_twin

    with _terminal(as_json, lang) as terminal:
        serve_twin(cell or "default", settings or [], tethered, terminal)


@app.command()
def status(
    cell: Cell = None,
    connect: Connect = None,
    settings: Settings = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Show a running controller's state, counts and alarms."""
    from strawcell.commands.supervise import show_status
    from strawcell.commands.target import Target

    with _terminal(as_json, lang) as terminal:
        show_status(Target(cell, settings or [], connect), terminal)


@app.command()
def send(
    command: Annotated[str, typer.Argument(metavar="COMMAND")],
    cell: Cell = None,
    connect: Connect = None,
    settings: Settings = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Give a running controller a command.

    COMMAND is reset, start, stop, hold, unhold, suspend, unsuspend, abort, clear or complete; or
    mode=NAME, product=NAME or stroke=ACTUATOR.
    """
    from strawcell.commands.supervise import send_request
    from strawcell.commands.target import Target

    with _terminal(as_json, lang) as terminal:
        raise typer.Exit(send_request(command, Target(cell, settings or [], connect), terminal))


@app.command()
def provoke(
    changes: Annotated[list[str] | None, typer.Argument(metavar="[NAME[=on|off|press]]...")] = None,
    cell: Annotated[
        str | None, typer.Option("--cell", metavar="CELL", help="Read twin.control from this file.")
    ] = None,
    connect: Connect = None,
    settings: Settings = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Cause a fault in a virtual machine, turn its key or press its buttons.

    With no NAME, list what can be caused.
    """
    from strawcell.commands.provoke import provoke_twin
    from strawcell.commands.target import Target

    with _terminal(as_json, lang) as terminal:
        provoke_twin(changes or [], Target(cell, settings or [], connect), terminal)


@app.command()
def size(
    cells: Annotated[list[str] | None, typer.Argument(metavar="[CELL]...")] = None,
    select: Annotated[
        bool, typer.Option("--select", help="Print the smallest parts that pass, as TOML.")
    ] = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the calculation report.")
    ] = None,
    catalogue: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Add parts from CSV or XLSX. Repeatable."),
    ] = None,
    settings: Settings = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Verify the drive train, from motor to bearing.

    Several cell files are compared side by side. Shipped: default, servo-direct and gearmotor.
    """
    from strawcell.commands.size import size_cells

    with _terminal(as_json, lang) as terminal:
        given = cells or ["default"], settings or [], catalogue or []
        raise typer.Exit(size_cells(*given, select, html, terminal))


def main() -> None:
    app(prog_name="strawcell")
