# Crossover and mutation. Each writes into a spare row z, and keeps z.ones true.

cdef inline void copy_genotype(const Population *p, const Individual *x, Individual *z) noexcept nogil:
    cdef int64_t i
    if mostly_differs(p):
        memcpy(z.bits, x.bits, p.words * sizeof(uint64_t))
    else:
        for i in range(p.differing_count):
            z.bits[p.differing[i]] = x.bits[p.differing[i]]
    z.ones = x.ones


cdef void randomize(const Population *p, Stream *s, Individual *z) noexcept nogil:
    cdef int64_t w
    for w in range(p.words):
        z.bits[w] = draw(s)
    z.bits[p.words - 1] >>= -p.n & 63


cdef inline void uniform_crossover(
    const Population *p, Stream *s, BlockStream *block, const Individual *x, const Individual *y, Individual *z
) noexcept nogil:
    cdef int64_t i, w, ones = x.ones
    cdef uint64_t mixed
    if mostly_differs(p):
        z.ones = path.cross(block, x.bits, y.bits, z.bits, p.padded_words)
        return
    cdef Stream local = s[0]  # or every write to a row would reload it
    for i in range(p.differing_count):
        w = p.differing[i]
        mixed = x.bits[w] ^ ((x.bits[w] ^ y.bits[w]) & draw(&local))
        ones += popcount(mixed) - popcount(x.bits[w])
        z.bits[w] = mixed
    s[0] = local
    z.ones = ones


cdef inline void biased_crossover(
    const Population *p, Stream *s, double bias, const Individual *x, const Individual *y, Individual *z
) noexcept nogil:
    """Each bit comes from y with probability `bias`, else from x."""
    cdef int64_t i, w
    cdef uint64_t left, mixed
    z.ones = x.ones
    for i in range(p.differing_count):
        w = p.differing[i]
        mixed = x.bits[w]
        left = mixed ^ y.bits[w]
        while left:
            mixed ^= left & -left & -<uint64_t>(draw_unit(s) < bias)
            left &= left - 1
        z.ones += popcount(mixed) - popcount(x.bits[w])
        z.bits[w] = mixed


cdef inline void flip_bits(Population *p, Stream *s, Watch *watch, int64_t count, Individual *z) noexcept nogil:
    """Flips `count` distinct random positions, by Floyd's method, and leaves the flips pending."""
    cdef int64_t last, position, w
    cdef uint64_t bit
    for last in range(p.n - count, p.n):
        position = draw_below(s, last + 1)
        if bit_at(p.flips, position):
            position = last
        w, bit = position >> 6, <uint64_t>1 << (position & 63)
        p.flipped_words[p.flipped_count] = w
        p.flipped_count += p.flips[w] == 0
        p.flips[w] |= bit
        z.bits[w] ^= bit
        z.ones += 2 * ((z.bits[w] & bit) != 0) - 1
        if count > WORK_BETWEEN_LOOKS and spend(watch, 1):
            return
