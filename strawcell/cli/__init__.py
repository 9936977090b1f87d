"""The `strawcell` command. Each command imports its work only when it runs, to start quickly."""

import typer

from strawcell.cli import (
    acceptance,
    check,
    fit,
    machine,
    planning,
    positioning,
    report,
    sizing,
    wiring,
)

app = typer.Typer(
    help="Control a cell that assembles saliva ejectors, or a virtual one. Try: strawcell run",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    machine.init,
    machine.run,
    machine.twin,
    machine.hmi,
    machine.status,
    machine.send,
    machine.provoke,
    report.report,
    check.check,
    wiring.io,
    wiring.jog,
    wiring.teach,
    wiring.map,
    acceptance.fat,
    acceptance.replay,
    planning.simulate,
    planning.plan,
    fit.fit,
    sizing.size,
    positioning.positioning,
):
    app.command()(command)


def main() -> None:
    app(prog_name="strawcell")
