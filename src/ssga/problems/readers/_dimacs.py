"""DIMACS CNF, and both forms of WCNF. Clauses end with 0, wherever the lines break."""

import re

import numpy as np

from ssga.problems._base import Array
from ssga.problems.maxsat import MaxSat
from ssga.problems.readers._source import Source

_DECLARED_CLAUSES = re.compile(r'^c\s*"ncls":\s*([0-9]{1,18})', re.MULTILINE)


def read_cnf(source: Source) -> MaxSat:
    header = source.row(0)
    if header[:2] != ["p", "cnf"] or len(header) != 4:
        source.fail(0, "expected the header 'p cnf VARIABLES CLAUSES'")
    n, declared = source.variable_count(2, "variables"), source.count(3, "clauses")
    literals, lengths, _ = _clauses(source, len(header), n, declared, weighted=False)
    return MaxSat._from_arrays(literals, lengths, np.zeros(len(lengths), bool), None, n)


def read_wcnf(source: Source) -> MaxSat:
    header = source.row(0) if source.words[0] == "p" else []
    n = declared = None
    if header:
        if header[1:2] != ["wcnf"] or len(header) not in (4, 5):
            source.fail(0, "expected the header 'p wcnf VARIABLES CLAUSES [TOP]'")
        n, declared = source.variable_count(2, "variables"), source.count(3, "clauses")
    elif found := _DECLARED_CLAUSES.search(source.text):  # the MaxSAT Evaluations' only sign of the length
        declared = int(found[1])
    literals, lengths, heads = _clauses(
        source, len(header), n or source.most_variables, declared, weighted=True
    )
    is_hard = source.words[heads] == "h"
    weights = source.numbers(heads[~is_hard], "a weight")
    source.refuse(heads[~is_hard], weights < 0, "a weight must not be negative, but is {}")
    if len(header) == 5:
        top = source.numbers(np.array([4]), "top").item()
        if top <= 0:
            source.fail(4, f"top must be positive, not {top}")
        reaches_top = weights >= top
        is_hard[~is_hard] = reaches_top
        weights = weights[~reaches_top]
    return MaxSat._from_arrays(literals, lengths, is_hard, weights, n)


def _clauses(
    source: Source, first: int, n: int, declared: int | None, *, weighted: bool
) -> tuple[Array, Array, Array]:
    """All literals, each clause's length, and the index of each clause's first word."""
    total = len(source.words)
    ends = first + np.flatnonzero(source.words[first:] == "0")
    if weighted and (np.diff(ends, prepend=first - 1) == 1).any():
        ends = _without_zero_weights(ends, first)
    heads = np.concatenate([[first], ends + 1])
    is_literal = np.arange(total) >= first
    is_literal[ends] = False
    if weighted:
        is_literal[heads[heads < total]] = False
    where = np.flatnonzero(is_literal)
    literals = source.indices(where, "a literal", -n, n)
    source.refuse(where, literals == 0, "a clause must end with a plain 0, not {}")
    if heads[-1] != total:
        source.fail(total, "the last clause does not end with 0; is the file truncated?")
    if declared is not None:
        source.require_count(len(ends), declared, "clauses", heads[min(declared, len(ends))])
    return literals, ends - heads[:-1] - weighted, heads[:-1]


def _without_zero_weights(zeros: Array, first: int) -> Array:
    ends = [first - 1]
    for zero in zeros.tolist():
        if zero != ends[-1] + 1:
            ends.append(zero)
    return np.array(ends[1:], np.int64)
