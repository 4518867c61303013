"""Reads problem files, telling their format from their content."""

import contextlib
import os
from pathlib import Path

from ssga import _checks
from ssga.problems._base import Problem
from ssga.problems.readers._dimacs import read_cnf, read_wcnf
from ssga.problems.readers._source import Source
from ssga.problems.readers._tables import read_bqp, read_gset, read_knapsack, read_qbsolv

FORMATS = ("cnf", "wcnf", "gset", "knapsack", "bqp", "qbsolv")
_BY_HEADER = {"cnf": "cnf", "wcnf": "wcnf", "qubo": "qbsolv"}
_WITH_FIXED_DIRECTION = {"cnf": read_cnf, "wcnf": read_wcnf, "gset": read_gset, "knapsack": read_knapsack}
_NAME_THE_FORMAT = f"give the format: {', '.join(FORMATS)}"


def read_problem(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    index: int | None = None,
    maximize: bool | None = None,
) -> Problem:
    """The problem in a file, which may be compressed with gzip, xz or bzip2.

    format: "cnf", "wcnf", "gset", "knapsack", "bqp" or "qbsolv"; by default the content tells.
    index: which problem of a bqp file, from 0; by default the first.
    maximize: the direction of a QUBO; by default bqp is maximised and qbsolv minimised.

    A faulty file raises ValueError with the line and the cause.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {_checks.shown(path)}")
    format = None if format is None else _checks.choice("format", format, FORMATS)
    maximize = None if maximize is None else _checks.flag("maximize", maximize)
    source = Source(Path(path))
    problems = _read(source, format or _detect(source), maximize)
    index = _checks.integer(
        f"for {source.path.name}, index", 0 if index is None else index, 0, len(problems) - 1
    )
    problem = problems[index]
    if maximize not in (None, problem.maximize):
        direction = "maximised" if problem.maximize else "minimised"
        raise ValueError(
            f"{path} is a {problem.name} problem, always {direction}; maximize is for QUBO files"
        )
    problem.name = source.path.name + (
        f" (index {index} of 0 to {len(problems) - 1})" if problems[1:] else ""
    )
    return problem


def _read(source: Source, format: str, maximize: bool | None) -> list[Problem]:
    if format == "bqp":
        return [*read_bqp(source, maximize is not False)]
    if format == "qbsolv":
        return [read_qbsolv(source, maximize is True)]
    return [_WITH_FIXED_DIRECTION[format](source)]


def _detect(source: Source) -> str:
    header = source.row(0)
    if header[0] == "p":
        if len(header) < 2 or header[1] not in _BY_HEADER:
            source.fail(0, "a header must start with 'p cnf', 'p wcnf' or 'p qubo'")
        return _BY_HEADER[header[1]]
    if header[0] != "h" and header[0][0] not in "0123456789+-.":
        source.fail(0, f"{_checks.shown(header[0])} starts none of the formats {', '.join(FORMATS)}")
    suffixes = [suffix.lower() for suffix in source.path.suffixes]
    if (source.words == "h").any():
        return "wcnf"
    if ".cnf" in suffixes and source.words[-1] == "0":  # read as WCNF, each first literal would be a weight
        source.fail(
            0, "the header 'p cnf VARIABLES CLAUSES' is missing; if this is WCNF, give the format wcnf"
        )
    if len(header) > 3 or (len(header) == 3 and not header[2].isalpha()):
        return "wcnf"
    format = _table_format(source)
    # Soft clauses alone, broken over lines, can start as a table does.
    line_ends = source.words[source.starts[1:] - 1]
    if line_ends[-1] == "0" and (".wcnf" in suffixes or 4 * (line_ends == "0").sum() >= source.rows):
        is_ragged = len(set(source.widths[2:-1].tolist())) > 1
        if _reads_as(source, "wcnf") and not _reads_as(source, format) and (is_ragged or ".wcnf" in suffixes):
            return "wcnf"
        if ".wcnf" in suffixes and _reads_as(source, "wcnf"):
            source.fail(0, f"this reads both as wcnf and as {format}; {_NAME_THE_FORMAT}")
    return format


def _table_format(source: Source) -> str:
    if source.rows < 2:
        source.fail(0, f"there is nothing after this line; the file is truncated, or else {_NAME_THE_FORMAT}")
    if source.widths[0] == 1:
        return "knapsack" if source.widths[1] == 1 else "bqp"
    if source.widths[1] != 2:
        return "gset"
    # Two columns are items, or edges without weights.
    if not _reads_as(source, "gset"):
        return "knapsack"
    source.fail(0, f"this may be a graph without weights (gset) or a knapsack; {_NAME_THE_FORMAT}")


def _reads_as(source: Source, format: str) -> bool:
    with contextlib.suppress(ValueError):
        return bool(_read(source, format, None))
    return False
