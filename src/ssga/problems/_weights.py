"""Weights as integer multiples of one unit, so that every sum is exact and none drifts."""

import math
import numbers
import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ssga import _checks
from ssga.problems._base import Array, Value

_TOTAL_BITS = 120  # of the kernel's 127, which leaves room for doubled weights and differences


@dataclass(frozen=True)
class Weights:
    """`integers` is int64 if every sum of them fits with room to spare, and else holds Python ints."""

    integers: Array
    unit: Fraction

    def value(self, total: int) -> Value:
        if self.unit == 1:
            return total
        try:
            return total * self.unit.numerator / self.unit.denominator
        except OverflowError:
            return math.copysign(math.inf, total)


def fixed_point(name: str, values: Any, spare_bits: int = 0) -> Weights:
    """Integers stay as they are, short decimals become exact decimals, and other reals binary."""
    array = _as_numbers(name, values)
    bits = _TOTAL_BITS - spare_bits
    with np.errstate(over="ignore"):
        total = float(np.abs(array.astype(float)).sum())
    if array.dtype.kind != "f":
        if total >= 2.0**bits:
            raise ValueError(f"the absolute {name} must add up to less than 2^{bits}")
        return Weights(array.astype(np.int64 if total < 2**60 else object), Fraction(1))
    if not total < sys.float_info.max / 8:
        raise ValueError(f"{name} must be finite, and so must their sum")
    for digits in range(16):
        if total * 10**digits >= 2**53:
            break
        scaled = np.rint(array * 10.0**digits)
        if (scaled / 10.0**digits == array).all():
            return Weights(scaled.astype(np.int64), Fraction(1, 10**digits))
    shift = bits - math.frexp(total)[1]
    scaled = np.rint(np.ldexp(array, shift))
    if ((scaled == 0) & (array != 0)).any():
        raise ValueError(f"{name} span too wide a range: the least is below 2^-{bits} of their sum")
    return Weights(np.array([int(weight) for weight in scaled.tolist()], object), Fraction(2) ** -shift)


def _as_numbers(name: str, values: Any) -> Array:
    """A flat array of integers or of floats. NumPy alone would turn large integers into floats."""
    try:
        array = values if isinstance(values, np.ndarray) else np.array(list(values), object)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a sequence of numbers, not {_checks.shown(values)}") from None
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat sequence, but the shape is {array.shape}")
    if array.dtype.kind in "biu":
        return array
    kinds = set(map(type, array.tolist())) if array.dtype.kind != "f" else {float}
    if not all(issubclass(kind, numbers.Real | np.bool_) for kind in kinds):
        raise TypeError(f"{name} must be real numbers, not {_checks.shown(values)}")
    try:
        floats = array.astype(float)
    except OverflowError:
        raise ValueError(f"{name} must be within the range of a float") from None
    if all(issubclass(kind, numbers.Integral) for kind in kinds):
        return np.array([int(value) for value in array.tolist()], object)
    return floats


def halves(integers: Array) -> Array:
    """The memory image of 128-bit integers."""
    if integers.dtype != object:
        return np.column_stack([integers, integers >> 63])
    low = (integers % 2**64).astype(np.uint64).view(np.int64)
    return np.column_stack([low, (integers >> 64).astype(np.int64)])
