"""Studies: a grid of algorithms and problems, run into a store, with statistics and exports."""

from ssga.experiments._exports import export
from ssga.experiments._report import report
from ssga.experiments._results import CellResult, Results
from ssga.experiments._statistics import (
    Comparison,
    Fit,
    Summary,
    compare,
    fit_scaling,
    indistinguishable_from_best,
    pairwise,
    summarize,
)
from ssga.experiments._store import StoreError, load
from ssga.experiments._study import Study, read_study
from ssga.experiments._sweep import sweep

__all__ = [
    "CellResult",
    "Comparison",
    "Fit",
    "Results",
    "StoreError",
    "Study",
    "Summary",
    "compare",
    "export",
    "fit_scaling",
    "indistinguishable_from_best",
    "load",
    "pairwise",
    "read_study",
    "report",
    "summarize",
    "sweep",
]
