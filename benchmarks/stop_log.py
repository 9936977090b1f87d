"""How long `fit` takes on a log of 500,000 rows, beside a bare csv.reader pass over those rows."""

import csv
import json
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from time import perf_counter

import openpyxl

ROWS, TARGET_S = 500_000, 30
HEADER = ["Start", "End", "Duration (s)", "Cause"]


def stops() -> Iterator[tuple[datetime, datetime, int, str]]:
    chance, end = random.Random(1), datetime(2020, 1, 1)
    for _ in range(ROWS):
        start = end + timedelta(seconds=1 + round(chance.expovariate(1 / 240)))
        lasts = 1 + round(chance.lognormvariate(3, 1))
        end = start + timedelta(seconds=lasts)
        yield start, end, lasts, f"cause {chance.randrange(25)}"


def write_csv(path: Path) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADER, *stops()])


def write_xlsx(path: Path) -> None:
    """openpyxl would take a minute over the rows, so it writes only the header and the styles."""
    book, shell = openpyxl.Workbook(), path.with_name("shell.xlsx")
    book.worksheets[0].append(HEADER)
    book.worksheets[0].append([datetime(2020, 1, 1)])
    book.save(shell)
    day, first = timedelta(days=1), datetime(1899, 12, 30)
    rows = "".join(
        f'<row r="{n}"><c r="A{n}" s="1"><v>{(start - first) / day}</v></c>'
        f'<c r="B{n}" s="1"><v>{(end - first) / day}</v></c><c r="C{n}"><v>{lasts}</v></c>'
        f'<c r="D{n}" t="inlineStr"><is><t>{cause}</t></is></c></row>'
        for n, (start, end, lasts, cause) in enumerate(stops(), 2)
    )
    with zipfile.ZipFile(shell) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            part = old.read(name).decode()
            if name.endswith("sheet1.xml"):
                part = part[: part.index('<row r="2"')] + rows + part[part.index("</sheetData>") :]
            new.writestr(name, part, compresslevel=1)


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        plain, workbook = Path(folder, "log.csv"), Path(folder, "log.xlsx")
        write_csv(plain)
        write_xlsx(workbook)
        began = perf_counter()
        with plain.open(newline="") as file:
            sum(1 for _ in csv.reader(file))
        baseline = perf_counter() - began
        print(f"csv.reader alone, {ROWS:,} rows: {baseline:.2f} s")
        for path in (plain, workbook):
            began = perf_counter()
            command = [sys.executable, "-m", "strawcell", "fit", str(path), "--json"]
            done = subprocess.run(command, check=True, capture_output=True)
            taken = perf_counter() - began
            met = taken <= TARGET_S and json.loads(done.stdout)["stops"] == ROWS
            missed |= not met
            print(f"strawcell fit {path.name}: {taken:.1f} s, {taken / baseline:.0f} times that")
            print(f"  target {TARGET_S} s, with every row read: {'met' if met else 'MISSED'}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
