# Users' functions as objectives.
#
# A value's score has the value's double in its high half, in a form that sorts as an integer.
# The low half holds what the double misses of a large integer.

cdef object INTEGER_LIMIT = int(2.0 ** 115)


cdef inline int64_t sortable(int64_t bits) noexcept nogil:
    """Between the bits of a double and an integer of the same order; its own inverse."""
    return bits ^ (bits >> 63 & INT64_MAX)


cdef inline score_t score_of_double(double value) noexcept nogil:
    cdef int64_t bits
    value += 0.0  # -0.0 ties with 0.0
    memcpy(&bits, &value, 8)
    return <score_t>sortable(bits) * (<score_t>1 << 64)


cdef inline double double_of_score(score_t score) noexcept nogil:
    cdef double value
    cdef int64_t bits = sortable(<int64_t>((score + (<score_t>1 << 63)) >> 64))
    memcpy(&value, &bits, 8)
    return value


cdef inline double magnitude(const Objective *f, score_t fitness) noexcept nogil:
    """Proportional to the value, which is not negative."""
    return double_of_score(fitness) if f.kind == PYTHON or f.kind == NATIVE else <double>fitness


cpdef score_t score_of_value(value, int sign) except? -1:
    cdef bint is_integer = isinstance(value, int)
    if is_integer and abs(value) >= INTEGER_LIMIT:
        raise ValueError("an integer value must be below 2^115 in absolute value, to stay exact; use a float")
    cdef double rounded = value
    cdef score_t rest = 0
    if is_integer and fabs(rounded) >= 2.0 ** 53:
        rest = value - int(rounded)
    return score_of_double(sign * rounded) + sign * rest


def value_of_score(score_t score, int sign):
    return sign * double_of_score(score) + 0.0


cdef plain_number(value):
    if type(value) is float or type(value) is int:
        return value
    if isinstance(value, (np.integer, np.bool_, int)):
        return int(value)
    if isinstance(value, (np.floating, numbers.Real, decimal.Decimal)):
        return float(value) if float(value) == value else value
    if isinstance(value, np.ndarray) and value.ndim == 0 and value.dtype.kind in "biuf":
        return value.item()
    raise TypeError(f"the function must return one real number, not {type(value).__name__}: {reprlib.repr(value)}")


cdef int check_value(const Objective *f, double value) except -1:
    if isnan(value):
        raise ValueError("the function returned NaN; give an invalid point a bad value instead, such as infinity")
    if f.must_be_nonnegative and not 0 <= value < INFINITY:
        raise ValueError(
            f"proportional selection needs finite values of at least 0, but the function returned {value}; "
            "use rank or tournament selection"
        )
    return 0


cdef class Caller:
    """The Python side of a run: the user's function, its values, and the callback."""

    cdef object function, on_improvement, last_value
    cdef list best_values


cdef score_t call_python(const Objective *f, Watch *watch, const uint64_t *bits) noexcept with gil:
    cdef Caller caller = <Caller>f.caller
    cdef score_t result
    watch.work_left = 0  # a call may take any time
    try:
        # A new array each time: the function may write to it, or keep it.
        caller.last_value = plain_number(caller.function(as_array(bits, f.n)))
        result = score_of_value(caller.last_value, f.sign)
        check_value(f, caller.last_value)
        return result
    except BaseException as error:
        fail(watch, error)
        return 0


cdef void refuse_value(const Objective *f, Watch *watch, double value) noexcept with gil:
    try:
        check_value(f, value)
    except ValueError as error:
        fail(watch, error)


cdef score_t call_native(const Objective *f, Watch *watch, const uint64_t *bits) noexcept nogil:
    unpack(bits, f.unpacked, f.n)
    cdef double value = f.native(f.unpacked, f.n)
    watch.work_left = 0
    if watch.stopped[0]:  # it may have raised, and then its value is garbage
        watch.reason = INTERRUPTED
    elif isnan(value) or (f.must_be_nonnegative and not 0 <= value < INFINITY):
        refuse_value(f, watch, value)
    return score_of_double(f.sign * value)


cdef void report_improvement(const Objective *f, Watch *watch, const Individual *z) noexcept with gil:
    cdef Caller caller = <Caller>f.caller
    try:
        if f.kind == PYTHON:
            caller.best_values.append(caller.last_value)
        if caller.on_improvement is not None:
            wants_stop = caller.on_improvement(watch.evaluations, z.fitness, caller.last_value, as_array(z.bits, f.n))
            if wants_stop and watch.reason == RUNNING:
                watch.reason = CALLBACK
    except BaseException as error:
        fail(watch, error)
