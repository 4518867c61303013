"""The formats that are a header and a table: Gset, knapsack, OR-Library bqp and qbsolv."""

import numpy as np

from ssga.problems._base import Array
from ssga.problems.knapsack import Knapsack
from ssga.problems.quadratic import MaxCut, Qubo
from ssga.problems.readers._source import Source


def read_gset(source: Source) -> MaxCut:
    header = source.row(0)
    if len(header) != 2 and not (len(header) == 3 and header[2].isalpha()):  # a copy of G1 has a stray letter
        source.fail(0, "expected the header 'VERTICES EDGES'")
    n, edges = source.variable_count(0, "vertices"), source.count(1, "edges")
    weighted = source.rows < 2 or source.widths[1] != 2
    columns = source.table(1, edges, "u v weight" if weighted else "u v", "edges")
    u, v = _pairs(source, columns, "a vertex", 1, n)
    source.refuse(columns[0], u == v, "vertex {} is joined to itself; if this is a QUBO, give the format bqp")
    weights = source.numbers(columns[2], "a weight") if weighted else np.ones(edges, np.int64)
    return MaxCut._from_arrays(u, v, weights, n, True)


def read_knapsack(source: Source) -> Knapsack:
    first_row = 1 if source.widths[0] == 2 else 2
    if source.rows < first_row or source.starts[first_row] != 2:
        source.fail(0, "expected the header 'ITEMS CAPACITY'")
    items = source.variable_count(0, "items")
    last = source.row(source.rows - 1)
    has_solution = source.rows == first_row + items + 1 and len(last) == items and set(last) <= {"0", "1"}
    columns = source.table(first_row, items, "profit weight", "items", is_last=not has_solution)
    where = {"a profit": columns[0], "a weight": columns[1], "the capacity": np.array([1])}
    profits, weights, capacity = (_not_negative(source, words, what) for what, words in where.items())
    return Knapsack(profits, weights, capacity.item())


def read_bqp(source: Source, maximize: bool) -> list[Qubo]:
    """All problems of the file. An entry off the diagonal stands for both halves of a symmetric matrix."""
    row = int(source.widths[0] == 1)
    declared = source.count(0, "problems") if row else 1
    problems: list[Qubo] = []
    while row < source.rows and len(problems) < declared:
        start = source.starts[row]
        if source.widths[row] != 2:
            source.fail(start, "expected the line 'VARIABLES ENTRIES' that starts a problem")
        n, entries = source.variable_count(start, "variables"), source.count(start + 1, "entries")
        columns = source.table(row + 1, entries, "i j q", "entries", is_last=False)
        i, j = _pairs(source, columns, "an index", 1, n)
        weights = source.numbers(columns[2], "an entry")
        mirrored = i != j
        both = np.concatenate([i, j[mirrored]]), np.concatenate([j, i[mirrored]])
        problems.append(Qubo._from_arrays(*both, np.concatenate([weights, weights[mirrored]]), n, maximize))
        row += 1 + entries
    source.require_count(
        len(problems) + (row < source.rows), declared, "problems or entries", source.starts[row]
    )
    if not problems:
        source.fail(0, "the file declares no problem")
    return problems


def read_qbsolv(source: Source, maximize: bool) -> Qubo:
    header = source.row(0)
    if header[:2] != ["p", "qubo"] or len(header) != 6:
        source.fail(0, "expected the header 'p qubo TOPOLOGY MAX_NODES NODES COUPLERS'")
    n, nodes, couplers = (
        source.variable_count(3, "nodes"),
        source.count(4, "nodes"),
        source.count(5, "couplers"),
    )
    columns = source.table(1, nodes + couplers, "i j weight", "nodes and couplers")
    i, j = _pairs(source, columns, "an index", 0, n - 1)
    if (found := int((i == j).sum())) != nodes:
        source.fail(4, f"the header declares {nodes} diagonal entries, but there are {found}")
    return Qubo._from_arrays(i, j, source.numbers(columns[2], "a weight"), n, maximize)


def _not_negative(source: Source, where: Array, what: str) -> Array:
    values = source.numbers(where, what)
    source.refuse(where, values < 0, f"{what} must not be negative, but is {{}}")
    return values


def _pairs(source: Source, columns: list[Array], what: str, least: int, most: int) -> tuple[Array, Array]:
    """Two columns of indices, from 0. A pair given twice might be meant once or twice, so it is refused."""
    first, second = (source.indices(column, what, least, most) - least for column in columns[:2])
    is_repeat = np.ones(len(first), bool)
    is_repeat[
        np.unique(np.minimum(first, second) << 32 | np.maximum(first, second), return_index=True)[1]
    ] = False
    source.refuse(
        columns[0], is_repeat, "this pair is listed before, in one order or the other; list each once"
    )
    return first, second
