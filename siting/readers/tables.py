"""The one table reader: a header under any title rows, and columns that are read when asked for."""

import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import chain, dropwhile, islice
from pathlib import Path

import numpy as np

from siting.errors import InputError, listing, nearest_name
from siting.readers.numbers import decimal_sign, is_number, parse_number
from siting.readers.rows import Row, Rows, open_rows

TABLE_SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls"})
_BATCH = 2000


def fold(name: object) -> str:
    """Reduce a name to lower-case words without accents, joined by single spaces."""
    letters = unicodedata.normalize("NFKD", str(name)).casefold()
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def match_column(columns: Sequence[str], names: Iterable[str]) -> int | None:
    """Return the column that has the first of some names, whatever its case, spacing or unit in brackets."""
    folded = [fold(column).replace(" ", "") for column in columns]
    bare = [fold(re.sub(r"[(\[].*", "", column)).replace(" ", "") for column in columns]
    for name in names:
        key = fold(name).replace(" ", "")
        for spelling, spellings in ((name, columns), (key, folded), (key, bare)):
            if spelling and spelling in spellings:
                return spellings.index(spelling)
    return None


def no_such_column(source: object, name: str, columns: Sequence[str]) -> InputError:
    """Return the error for a column that is not there."""
    nearest = nearest_name(name, columns)
    hint = f"Did you mean '{nearest}'? " if nearest else ""
    return InputError(f"{source} has no column '{name}'. {hint}Its columns are: {listing(columns, 30) or 'none'}.")


class Table:
    """Named columns of text, from the rows below a header."""

    def __init__(self, rows: Rows, head: list[Row], first: int, columns: Sequence[str]) -> None:
        """Take the data to start at `head[first]`."""
        self.path, self.columns = rows.path, list(columns)
        self.preamble, self.sample = ([cells for _, cells in head[:first]], [cells for _, cells in head[first:]])
        self._rows = rows
        self._first_line = head[first][0] if first < len(head) else sys.maxsize
        self._cells: dict[int, list[str]] = {}
        self._lines: np.ndarray | None = None

    def find(self, *names: str) -> int | None:
        """Return the index of the first of some names that a column has."""
        return match_column(self.columns, names)

    def require(self, name: str) -> int:
        """Return the index of a column that must be there."""
        column = self.find(name)
        if column is None:
            raise no_such_column(self.path, name, self.columns)
        return column

    def load(self, columns: Iterable[int]) -> None:
        """Read several columns in one pass over the file."""
        cells: dict[int, list[str]] = {column: [] for column in columns if column not in self._cells}
        if not cells and self._lines is not None:
            return
        lines, width = [], len(self.columns)
        named = max((i + 1 for i, name in enumerate(self.columns) if name), default=0)
        rows = dropwhile(lambda row: row[0] < self._first_line, self._rows)
        while batch := list(islice(rows, _BATCH)):
            batch = [row for row in batch if self._is_data(row, named)]
            lines.append(np.array([line for line, _ in batch], np.int64))
            padded = [row if len(row) >= width else row + [""] * width for _, row in batch]
            for column, texts in cells.items():
                texts += [sys.intern(row[column].strip()) for row in padded]
        self._cells |= cells
        self._lines = np.concatenate([np.empty(0, np.int64), *lines])

    def _is_data(self, row: Row, named: int) -> bool:
        line, cells = row
        first = cells[0].strip() if cells else ""
        if first[:1] in ("", "#", "\x1a", "\0") and (first not in ("", "#N/A") or not "".join(cells).strip()):
            return first.startswith("#") and len(cells) == len(self.columns) and not first.startswith("# ")
        if len(cells) > named and self._rows.delimiter == "," and any(map(is_number, cells[len(self.columns) :])):
            raise InputError(
                f"{self.path}, line {line} has {len(cells)} cells, but the header has {len(self.columns)}. "
                "If a number has a decimal comma or a name has a comma, put it in double quotes."
            )
        return first != self.columns[0] or [cell.strip() for cell in cells] != self.columns  # a repeated header

    @property
    def lines(self) -> np.ndarray:
        """Each row's line number in the file."""
        self.load([])
        assert self._lines is not None
        return self._lines

    def texts(self, column: int) -> list[str]:
        """Return a column's cells, trimmed."""
        self.load([column])
        return self._cells[column]

    @cached_property
    def decimal(self) -> str | None:
        """The decimal sign, where any number near the top shows it."""
        return decimal_sign(chain.from_iterable(self.sample[:300]))

    def numbers(
        self, column: int, parse: Callable[[str, str | None], float] = parse_number, unreadable: list[int] | None = None
    ) -> np.ndarray:
        """Return a column as floats, NaN where blank.

        A cell that is no number is an error, unless there is a list of `unreadable` rows to add it to.
        """
        texts = self.texts(column)
        own = decimal_sign(islice(texts, 2000))
        # A point among decimal commas is taken for a thousands sign only if its column never says otherwise.
        decimal = own or self.decimal or ("," if self._rows.delimiter == ";" and any("," in t for t in texts) else None)
        causes: dict[str, str] = {}

        @cache
        def read(text: str) -> float:
            try:
                return parse(text, decimal)
            except ValueError as error:
                causes[text] = str(error)
                return np.nan

        values = np.fromiter(map(read, texts), float, len(texts))
        bad = [row for row, text in enumerate(texts) if text in causes] if causes else []
        if bad and unreadable is None:
            place = f"{self.path}, line {self.lines[bad[0]]}, column '{self.columns[column]}'"
            raise InputError(f"{place}: {causes[texts[bad[0]]]}.")
        if unreadable is not None:
            unreadable += bad
        return values


def read_table(
    path: Path,
    is_header: Callable[[list[str]], bool] | None = None,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Open a CSV file or a workbook.

    The header is the first row that `is_header` accepts. Failing that, it is the first row that is about
    as full as the rows below it, which passes over titles and notes.
    """
    rows = open_rows(path, encoding, sheet)
    head = rows.head()
    if not head:
        raise InputError(f"{path} is empty. Check that it is the right file, and that it was saved whole.")
    header = next((i for i, (_, cells) in enumerate(head[:500]) if is_header and is_header(cells)), None)
    if header is None:
        filled = [sum(map(bool, cells)) for _, cells in head]
        usual = np.median(filled[len(filled) // 2 :])
        header = next(i for i, count in enumerate(filled) if count >= max(0.7 * usual, min(2, usual)))
    return Table(rows, head, header + 1, head[header][1])
