"""One table of a result."""

import csv
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy
    import pandas
    from numpy.typing import NDArray

# The command puts a quote before a text that starts with one of these, so that no spreadsheet runs it as a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")

# A cell as it stands in the file. The command quotes a name that reads as a number, such as that of the wire "01".
RAW_CELL = re.compile(r'(?:^|,)("(?:[^"]|"")*"|[^,]*)')
NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|nan)", re.IGNORECASE)


class Table:
    """Columns by name. A column is a list of numbers, or of texts where it holds words or names."""

    def __init__(self, entry: dict[str, Any], folder: Path, owner: object) -> None:
        self.name: str = entry["name"]
        self.title: str = entry["title"]
        self.path: Path = folder / entry["file"]
        """Its CSV file."""
        self.columns: list[str] = [column["name"] for column in entry["columns"]]
        self.units: dict[str, str] = {column["name"]: column["unit"] for column in entry["columns"]}
        """Each column's unit; empty for a plain number or a text."""
        self.findings: list[str] = [finding["text"] for finding in entry["findings"] if not finding.get("unshown")]
        self._rows: int = entry["rows"]
        # A temporary folder lives as long as any table that has yet to be read from it.
        self._owner = owner
        self._written = self._state_of_file()

    def __len__(self) -> int:
        return self._rows

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __getitem__(self, column: str) -> list[float] | list[str]:
        if column not in self.units:
            raise KeyError(f"{self.name!r} has no column {column!r}; its columns are {', '.join(self.columns)}")
        return self._cells[column].copy()

    def __repr__(self) -> str:
        headings = ", ".join(f"{name} [{unit}]" if unit else name for name, unit in self.units.items())
        return f"<Table {self.name}: {len(self)} rows of {headings}>"

    def to_numpy(self) -> "NDArray[numpy.void]":
        """A structured array with a field for each column, as in `table.to_numpy()["frequency"]`."""
        import numpy

        arrays = {name: numpy.array(cells) for name, cells in self._cells.items()}
        table = numpy.empty(len(self), dtype=[(name, array.dtype) for name, array in arrays.items()])
        for name, array in arrays.items():
            table[name] = array
        return table

    def to_pandas(self) -> "pandas.DataFrame":
        """A data frame, with the units in its `attrs["units"]`."""
        import pandas

        frame = pandas.DataFrame(self._cells)
        frame.attrs["units"] = dict(self.units)
        return frame

    def _state_of_file(self) -> tuple[int, int, int]:
        state = self.path.stat()
        return state.st_ino, state.st_mtime_ns, state.st_size

    @cached_property
    def _cells(self) -> dict[str, list[float] | list[str]]:
        if self._state_of_file() != self._written:
            raise RuntimeError(f"a later run has replaced {self.path}: give each run an `out` of its own, or none")
        with self.path.open(encoding="utf-8-sig", newline="") as file:
            _, *lines = file
        rows = list(csv.reader(lines))
        cells = {name: [row[index] for row in rows] for index, name in enumerate(self.columns)}
        # A column has only numbers or only texts, so its first cell tells which.
        first_cells = RAW_CELL.findall(lines[0].rstrip("\n")) if lines else [""] * len(cells)
        return {name: typed(cells[name], first) for name, first in zip(cells, first_cells, strict=True)}


def typed(cells: list[str], first_as_written: str) -> list[float] | list[str]:
    if NUMBER.fullmatch(first_as_written):
        return [float(cell) for cell in cells]
    return [cell[1:] if cell[:1] == "'" and cell[1:].lstrip().startswith(FORMULA_STARTS) else cell for cell in cells]
