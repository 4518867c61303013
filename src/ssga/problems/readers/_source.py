"""A problem file as words that remember their lines, so that every error can name one."""

import itertools
import math
import re
from pathlib import Path
from typing import NoReturn

import numpy as np

from ssga import _checks, _machine
from ssga._text import read_text
from ssga.problems._base import Array
from ssga.problems._sparse import MAX_VARIABLES

_INTEGER = re.compile(r"[+-]?[0-9]{1,36}")
_REAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_NOT_OF_AN_INTEGER = re.compile(r"[^0-9+-]")
_BYTES_PER_CHARACTER = 40
_SPARE_VARIABLES = 10**6


class Source:
    """`words` holds all words outside comments. Row r is words[starts[r] : starts[r + 1]]."""

    def __init__(self, path: Path) -> None:
        self.path, self.text = path, read_text(path)
        _machine.require_memory(_BYTES_PER_CHARACTER * len(self.text), f"reading {path}")
        words: list[str] = []
        lines, widths = [], []
        for number, line in enumerate(self.text.split("\n"), 1):
            row = line.split()
            if row == ["%"] and words[:2] == ["p", "cnf"]:  # SATLIB's end mark; a stray 0 follows it
                break
            if row and row[0][0] not in "cC#%":
                words += row
                lines.append(number)
                widths.append(len(row))
        if not words:
            raise ValueError(f"{path}: the file is empty, or has only comments")
        self.words = np.array(words, object)
        self.rows, self.widths, self._lines = len(lines), np.array(widths), lines
        self.starts = np.array([0, *itertools.accumulate(widths)])

    def row(self, row: int) -> list[str]:
        return list(self.words[self.starts[row] : self.starts[row + 1]])

    def fail(self, word: int, cause: str) -> NoReturn:
        """Blames the line of the word with this index, or the last line for an index past the end."""
        row = min(int(np.searchsorted(self.starts, word, "right")), self.rows) - 1
        raise ValueError(f"{self.path}, line {self._lines[row]}: {cause}")

    def refuse(self, where: Array, is_wrong: Array, cause: str) -> None:
        """Fails at the first wrong one of the words at `where`; {} in the cause stands for that word."""
        if is_wrong.any():
            word = int(where[is_wrong.argmax()])
            self.fail(word, cause.format(self.words[word][:40]))

    def numbers(self, where: Array, what: str, *, whole: bool = False) -> Array:
        """Integers if all of these words are, exactly even when large, and otherwise floats."""
        words = self.words[where]
        if not _NOT_OF_AN_INTEGER.search("".join(words)):
            try:
                return words.astype(np.int64)
            except (ValueError, OverflowError):
                pass  # the slow way finds the culprit
        values = [
            self._number(word, int(index), what, whole) for word, index in zip(words, where, strict=True)
        ]
        return np.array(values, object if all(isinstance(value, int) for value in values) else float)

    def _number(self, word: str, index: int, what: str, whole: bool) -> int | float:
        if _INTEGER.fullmatch(word):
            return int(word)
        if whole or not _REAL.fullmatch(word) or not math.isfinite(float(word)):
            kind = "an integer" if whole else "a finite number such as 12 or 1.5"
            self.fail(index, f"{what} must be {kind}, not {_checks.shown(word)}")
        return float(word)

    def indices(self, where: Array, what: str, least: int, most: int) -> Array:
        values = self.numbers(where, what, whole=True)
        self.refuse(
            where, (values < least) | (values > most), f"{what} must be from {least} to {most}, not {{}}"
        )
        return values.astype(np.int64)

    def count(self, word: int, what: str) -> int:
        """A number from a header. It is only compared with the content, and never sizes an array."""
        return int(self.indices(np.array([word]), f"the number of {what}", 0, 10**18)[0])

    @property
    def most_variables(self) -> int:
        return min(MAX_VARIABLES, _SPARE_VARIABLES + len(self.text))

    def variable_count(self, word: int, what: str) -> int:
        count = self.count(word, what)
        if not 1 <= count <= self.most_variables:
            self.fail(
                word,
                f"{count:,} {what} are declared; a file of this size may have 1 to {self.most_variables:,}",
            )
        return count

    def require_count(self, found: int, declared: int, what: str, first_extra_word: int) -> None:
        if found < declared:
            self.fail(
                len(self.words), f"the file ends after {found} of its {declared} {what}; is it truncated?"
            )
        if found > declared:
            self.fail(first_extra_word, f"there are more {what} than the {declared} declared")

    def table(
        self, first_row: int, rows: int, layout: str, what: str, *, is_last: bool = True
    ) -> list[Array]:
        """The word indices of `rows` lines of the form `layout`, one array a column."""
        end, width = min(first_row + rows, self.rows), len(layout.split())
        starts = self.starts[first_row:end]
        self.refuse(
            starts, self.widths[first_row:end] != width, f"expected a line '{layout}' of {width} numbers"
        )
        self.require_count((self.rows if is_last else end) - first_row, rows, what, self.starts[end])
        return [starts + column for column in range(width)]
