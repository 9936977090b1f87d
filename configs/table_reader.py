"""Tables as people save them, in CSV or XLSX: any separator or encoding, titles and empty rows."""

import csv
import io
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from configs.errors import problems_in
from configs.language import _
from configs.text_file import decode, read_bytes

MAX_BYTES = 2 * 1024 * 1024
MAX_UNPACKED_BYTES = 20 * 1024 * 1024
MAX_ROWS, MAX_COLUMNS = 5000, 100

Cell = str | float

_SEPARATORS = ",;\t|"
# 1.234 and 1,234 may each be about one, or over a thousand.
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Row(NamedTuple):
    """`number` is counted from 1, as an editor or a spreadsheet shows it."""

    number: int
    cells: list[Cell]


class Sheet(NamedTuple):
    source: str
    # Only those that hold something.
    rows: list[Row]
    # What the separator implies, if anything.
    decimal_mark: str = ""


def read_sheets(path: Path) -> list[Sheet]:
    """A CSV file's one table, or each visible sheet of a workbook."""
    try:
        raw = read_bytes(path, MAX_BYTES)
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError(_("is an old or encrypted workbook. Save it as XLSX or CSV."))
        return (
            _workbook(raw, str(path)) if raw.startswith(b"PK\x03\x04") else [_csv(raw, str(path))]
        )
    except ValueError as error:
        raise problems_in(str(path), [str(error)]) from error


def heading(cell: Cell) -> str:
    """
    >>> heading(" Designação "), heading("Torque (N·m)")
    ('designacao', 'torquenm')
    """
    return re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", text(cell)).lower())


def text(cell: Cell) -> str:
    """A spreadsheet stores a name such as 6002 as a number."""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"


def decimal_mark(cells: Iterable[Cell], otherwise: str) -> str:
    """The mark that these numbers use where there can be no doubt; empty if they use both."""
    marks = {
        found[1]
        for cell in cells
        if isinstance(cell, str)
        and not _AMBIGUOUS.fullmatch(cell)
        and (found := re.fullmatch(r"[-+]?(?:\d*|[\d.]+(?=,)|[\d,]+(?=\.))([.,])\d+", cell))
    }
    return otherwise if not marks else marks.pop() if len(marks) == 1 else ""


def number(cell: Cell, mark: str) -> float:
    """Raises ValueError with the cure.

    >>> number("1.234,5", ","), number("3.300", ","), number("3.300", "."), number("2,5", "")
    (1234.5, 3300.0, 3.3, 2.5)
    """
    if isinstance(cell, str):
        digits = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", cell)
        if _AMBIGUOUS.fullmatch(digits):
            if not mark:
                raise ValueError(
                    _(
                        "Its mark could be a decimal or a thousands mark. Add a decimal, or drop "
                        "the mark."
                    )
                )
            digits = digits.replace(",", ".") if mark in digits else re.sub("[.,]", "", digits)
        elif grouped := re.fullmatch(r"(\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?!\2)[.,](\d+)", digits):
            digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3]}"
        sound = re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?", digits, re.ASCII)
        cell = float(digits.replace(",", ".")) if sound else math.nan
    if not math.isfinite(cell):
        raise ValueError(_("Give a number alone: the unit is in the column's name."))
    return cell


def _csv(raw: bytes, source: str) -> Sheet:
    content = decode(raw)
    # Excel's own hint, or else the separator that most of the first lines hold.
    hint = re.match(r'"?sep=(.)"?\n', content, re.IGNORECASE)
    lines = [re.sub('"[^"]*"', "", line) for line in content.split("\n", 200)[:200]]
    separator = (
        hint[1]
        if hint
        else max(_SEPARATORS[::-1], key=lambda mark: sum(line.count(mark) > 1 for line in lines))
    )
    reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
    try:
        rows = _rows((reader.line_num, cells) for cells in reader)
    except csv.Error as error:
        problem = _("row {row} is not valid CSV ({why}). Check its quotes.")
        raise ValueError(problem.format(row=reader.line_num, why=error)) from error
    return Sheet(source, rows, "." if separator == "," else "")


def _workbook(raw: bytes, source: str) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(each.file_size for each in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _TooLarge
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    # Some programs write a wrong size.
                    sheet.reset_dimensions()
                    rows = _rows(enumerate(sheet.iter_rows(values_only=True), 1))
                    sheets.append(Sheet(f"{source} [{sheet.title}]", rows))
            return sheets
    except _TooLarge:
        raise
    # A damaged workbook raises whatever its damage leads to.
    except Exception as error:
        raise ValueError(
            _("is not a workbook that can be read. Save it again as XLSX or CSV.")
        ) from error


class _TooLarge(ValueError):
    def __str__(self) -> str:
        problem = _(
            "is beyond the limit of {rows} rows, {columns} columns or {size} MiB unpacked. Split "
            "it."
        )
        return problem.format(rows=MAX_ROWS, columns=MAX_COLUMNS, size=MAX_UNPACKED_BYTES >> 20)


def _rows(numbered: Iterable[tuple[int, Iterable[object]]]) -> list[Row]:
    rows = []
    for row_number, values in numbered:
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(row_number, cells))
        if len(rows) > MAX_ROWS or len(cells) > MAX_COLUMNS:
            raise _TooLarge
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
