# Random numbers: NumPy's SFC64, inlined, and samplers that are exact up to rounding.

cdef struct SeedPool:
    uint32_t words[4]  # SeedSequence(seed).pool, for a seed below 2^128


cdef SeedPool seed_pool(seed) except *:
    cdef SeedPool pool
    pool.words = np.random.SeedSequence(seed).pool.tolist()
    return pool


cdef inline uint64_t draw(Stream *s) noexcept nogil:
    cdef uint64_t result = s.a + s.b + s.counter
    s.counter += 1
    s.a = s.b ^ s.b >> 11
    s.b = s.c + (s.c << 3)
    s.c = (s.c << 24 | s.c >> 40) + result
    return result


cdef inline Stream warmed_up(uint64_t a, uint64_t b, uint64_t c) noexcept nogil:
    cdef Stream s = Stream(a, b, c, 1)
    for _ in range(12):
        draw(&s)
    return s


cdef inline uint32_t scramble(uint32_t value, uint32_t *key, uint32_t step) noexcept nogil:
    value ^= key[0]
    key[0] *= step
    value *= key[0]
    return value ^ value >> 16


cdef Stream stream_of_run(SeedPool pool, uint32_t index) noexcept nogil:
    """SFC64(SeedSequence(seed, spawn_key=(index,))), which in Python would outlast a short run."""
    cdef uint32_t mixed, key = 0x43b0d7e5U
    cdef uint64_t halves[6]
    cdef int i
    for i in range(16):  # the steps that went into the pool
        key *= 0x931e8875U
    for i in range(4):
        mixed = 0xca01f9ddU * pool.words[i] - 0x4973f715U * scramble(index, &key, 0x931e8875U)
        pool.words[i] = mixed ^ mixed >> 16
    key = 0x8b51f9ddU
    for i in range(6):
        halves[i] = scramble(pool.words[i % 4], &key, 0x58f38dedU)
    return warmed_up(halves[0] | halves[1] << 32, halves[2] | halves[3] << 32, halves[4] | halves[5] << 32)


cdef void seed_block(BlockStream *block, Stream *source) noexcept nogil:
    cdef Stream s
    cdef uint64_t a, b
    cdef int i
    for i in range(BLOCK_WORDS):
        a = draw(source)  # named, since C leaves the order of arguments open
        b = draw(source)
        s = warmed_up(a, b, draw(source))
        block.a[i], block.b[i], block.c[i], block.counter[i] = s.a, s.b, s.c, s.counter


cdef inline int64_t below(Stream *s, uint32_t bits, uint32_t bound) noexcept nogil:
    """Uniform below `bound`, from 32 random bits, by Lemire's rejection method."""
    cdef uint64_t product = <uint64_t>bits * bound
    if <uint32_t>product < bound:
        while <uint32_t>product < <uint32_t>(-bound) % bound:
            product = (draw(s) >> 32) * bound
    return product >> 32


cdef inline int64_t draw_below(Stream *s, uint32_t bound) noexcept nogil:
    return below(s, draw(s) >> 32, bound)


cdef inline double draw_unit(Stream *s) noexcept nogil:
    return <int64_t>(draw(s) >> 11) * (1.0 / 9007199254740992.0)


cdef inline int64_t draw_count(Stream *s, FlipCounts counts) noexcept nogil:
    cdef int64_t bits = draw(s) >> 1
    cdef const int64_t *t = counts.thresholds
    cdef int64_t passed = (t[0] < bits) + (t[1] < bits) + (t[2] < bits) + (t[3] < bits)
    while t[passed] < bits:
        passed += 1
    return counts.least + passed


cdef struct Binomial:
    int64_t trials
    double p
    double odds, none  # `none` is the chance of no success, or 0 where inversion would underflow


cdef inline Binomial binomial(int64_t trials, double p) noexcept nogil:
    if p > 0.5 or trials * p > 100:
        return Binomial(trials, p, 0, 0)
    return Binomial(trials, p, p / (1 - p), exp(trials * log1p(-p)) if trials else 1)


cdef int64_t draw_binomial(Stream *s, Binomial b) noexcept nogil:
    """By inversion, in time proportional to the mean."""
    cdef int64_t k = 0
    cdef double left, chance = b.none
    if b.p > 0.5:
        return b.trials - draw_binomial(s, binomial(b.trials, 1 - b.p))
    if chance == 0:
        k = draw_binomial(s, binomial(b.trials // 2, b.p))
        return k + draw_binomial(s, binomial(b.trials - b.trials // 2, b.p))
    left = draw_unit(s)
    while left >= chance:
        if chance == 0:  # rounding left a remainder past the last value
            return draw_binomial(s, b)
        left -= chance
        chance *= b.odds * (b.trials - k) / (k + 1)
        k += 1
    return k


cdef struct Hypergeometric:
    int64_t total, marked, picks
    double none  # as in Binomial


cdef inline Hypergeometric hypergeometric(int64_t total, int64_t marked, int64_t picks) noexcept nogil:
    cdef double none = 1
    cdef int64_t i
    for i in range(min(marked, picks)):
        none *= <double>(total - max(marked, picks) - i) / (total - i)
        if none < 1e-100:
            return Hypergeometric(total, marked, picks, 0)
    return Hypergeometric(total, marked, picks, none)


cdef inline int64_t draw_hypergeometric(Stream *s, Hypergeometric h) noexcept nogil:
    """How many of the picks, without replacement, are marked."""
    cdef int64_t i, k = 0
    cdef double left, chance = h.none
    if chance == 0:
        for i in range(h.picks):
            k += draw_below(s, h.total - i) < h.marked - k
        return k
    left = draw_unit(s)
    while left >= chance:
        if chance == 0:
            return draw_hypergeometric(s, h)
        left -= chance
        chance *= <double>(h.marked - k) * (h.picks - k) / (<double>(k + 1) * (h.total - h.marked - h.picks + k + 1))
        k += 1
    return k


cdef struct PowerLaw:
    int64_t most
    double shape  # the exponent less 1
    double span, first_cell


cdef PowerLaw power_law(int64_t most, double exponent) noexcept nogil:
    cdef double shape = exponent - 1
    return PowerLaw(most, shape, -expm1(-shape * log1p(most)), -expm1(-shape * log1p(1)))


cdef int64_t draw_power_law(Stream *s, const PowerLaw *law) noexcept nogil:
    """k in 1..most with chance proportional to k^-exponent, by rejection from a Pareto variate."""
    cdef int64_t k
    while True:
        k = <int64_t>exp(-log1p(-law.span * draw_unit(s)) / law.shape)
        if k <= law.most and draw_unit(s) * k * -expm1(-law.shape * log1p(1.0 / k)) <= law.first_cell:
            return k


def stream_state(seed, index):
    """For the tests, which compare it with NumPy's."""
    cdef Stream s = stream_of_run(seed_pool(seed), index)
    return s.a, s.b, s.c, s.counter
