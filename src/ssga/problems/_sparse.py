"""What the problems with sparse tables share."""

from typing import Any

import numpy as np

from ssga import _checks, _machine
from ssga.problems._base import Array

MAX_VARIABLES = 10**8
MAX_LINKS = 10**9


def indices(name: str, values: Any) -> Array:
    array = np.asarray(values)
    if array.size and (array.dtype.kind not in "iu" or array.ndim != 1):
        raise TypeError(f"{name} must be integers of at most {MAX_VARIABLES:,}, not {_checks.shown(values)}")
    if array.size and max(int(array.max()), -int(array.min())) > MAX_VARIABLES:
        raise ValueError(f"{name} must be at most {MAX_VARIABLES:,} in absolute value")
    if array.size > MAX_LINKS:
        raise ValueError(f"there may be at most {MAX_LINKS:,} {name}")
    return array.astype(np.int64)


def variable_count(n: int | None, needed: int) -> int:
    """`n`, or else as many variables as are used."""
    if n is None and needed == 0:
        raise ValueError("the problem has no variables; give n")
    n = _checks.integer("n", needed if n is None else n, max(needed, 1), MAX_VARIABLES)
    _machine.require_memory(64 * n, f"a problem of n = {n:,} variables")
    return n


def starts_of(owners: Array, count: int) -> Array:
    """Where each owner's entries start once they are sorted by owner, and where the last ones end."""
    return np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))])
