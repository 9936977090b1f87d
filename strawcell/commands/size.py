"""`size`: verify drive trains, compare them, or choose the parts for one."""

from pathlib import Path
from typing import Any

from configs.cell_file import load_design
from configs.errors import BadInput
from configs.language import _
from configs.machine import Machine
from configs.toml_writer import as_toml
from hmi import sizing_view
from hmi.terminal import Terminal
from sizing.design import Design, verify
from sizing.selection import TABLES, NothingFits, select
from strawcell.commands.reports import Reports, save


def size_cells(
    cells: list[str],
    settings: list[str],
    catalogues: list[Path],
    choose: bool,
    html: Path | None,
    terminal: Terminal,
) -> int:
    """Returns the exit status."""
    if choose and len(cells) > 1:
        raise BadInput(_("--select takes one cell file. Name only one."))
    Reports(html).check()
    machines = [load_design(cell, settings, catalogues) for cell in cells]
    if choose:
        try:
            designs = [select(machines[0])]
        except NothingFits as error:
            text = f"{machines[0].source}: {error}"
            terminal.result({"ok": False, "checks": [], "error": text}, text)
            return 1
        fields, text = _selection(machines[0], designs[0])
    elif len(designs := [verify(machine) for machine in machines]) == 1:
        fields, text = sizing_view.fields(designs[0]), sizing_view.table(designs[0])
    else:
        fields, text = sizing_view.comparison_fields(designs), sizing_view.comparison(designs)
    if html:
        from hmi.sizing_report import page

        save(html, page(designs))
    terminal.result(fields, text)
    return 0 if fields["ok"] else 1


def _selection(given: Machine, design: Design) -> tuple[dict[str, Any], str]:
    file = design.machine.file
    names = [
        name
        for name in TABLES
        if getattr(file, name) and (name != "drive" or file.drive != given.file.drive)
    ]
    tables = {
        name: getattr(file, name).model_dump(exclude_unset=True, exclude_none=True)
        for name in names
    }
    comments = (
        _("Each table below replaces the whole table of the same name in {design}."),
        _("With them it passes all {count} checks."),
    )
    source = " ".join(given.source.split())
    head = "".join(
        f"# {line.format(design=source, count=len(design.checks))}\n" for line in comments
    )
    text = f"{head}\n{as_toml(tables)}".rstrip()
    return sizing_view.fields(design) | {"selection": tables, "toml": text}, text
