# Who breeds, and who is removed.

cdef inline Individual *select_by_fitness(
    const Rules *rules, const Population *p, const Objective *objective, Stream *s
) noexcept nogil:
    cdef Individual *chosen = p.rows[draw_below(s, rules.mu)]
    cdef bint by_rank = rules.selection == RANK
    cdef int64_t rival
    cdef double most
    if rules.selection == PROPORTIONAL:
        most = magnitude(objective, p.best_fitness)
        while most > 0 and draw_unit(s) >= magnitude(objective, chosen.fitness) / most:
            chosen = p.rows[draw_below(s, rules.mu)]
        return chosen
    # A tournament of two weighs rank r by 2r - 1. One bye in mu + 1 adds the missing 1.
    for _ in range(1 if by_rank else rules.tournament_size - 1):
        rival = draw_below(s, rules.mu + by_rank)
        if rival < rules.mu and p.rows[rival].fitness > chosen.fitness:
            chosen = p.rows[rival]
    return chosen


cdef inline (Individual *, Individual *) select_parents(
    const Rules *rules, const Population *p, const Objective *objective, Stream *s
) noexcept nogil:
    cdef Individual **pool = p.rows
    cdef Individual *x
    cdef int64_t count = rules.mu
    if count == 1:
        return pool[0], pool[0]
    if rules.selection == GREEDY or rules.selection == GREEDY_DISTINCT:
        pool = best_members(p, &count)
    elif rules.selection != UNIFORM:
        x = select_by_fitness(rules, p, objective, s)
        return x, select_by_fitness(rules, p, objective, s)
    cdef uint64_t bits = draw(s)
    cdef bint distinct = rules.selection == GREEDY_DISTINCT and count > 1
    cdef int64_t first = below(s, <uint32_t>bits, count)
    cdef int64_t second = below(s, bits >> 32, count - distinct)
    return pool[first], pool[second + (distinct & (second >= first))]


cdef int64_t tell_copies(
    const Population *p, Individual **others, int64_t count, const Individual *z, int64_t change
) noexcept nogil:
    """Adds `change` to the count of each copy of z among the others, and returns their number."""
    cdef int64_t i, copies = 0
    for i in range(count):
        if others[i] != z and others[i].fitness == z.fitness and same_genotype(p, others[i], z):
            others[i].copies += change
            copies += 1
    return copies


cdef int64_t select_most_copied(Population *p, Stream *s) noexcept nogil:
    cdef int64_t i = 0, most = 0, tied = 0
    for i in range(p.worst_count):
        most = max(most, p.worst[i].copies)
    for i in range(p.worst_count):
        tied += p.worst[i].copies == most
    cdef int64_t to_pass = draw_below(s, tied)
    for i in range(p.worst_count):
        to_pass -= p.worst[i].copies == most
        if to_pass < 0:
            break
    tell_copies(p, p.worst, p.worst_count, p.worst[i], -1)
    return i


cdef inline int64_t select_loser(Ties ties, Population *p, Stream *s) noexcept nogil:
    """The one to remove, as an index into `p.worst`."""
    if ties == DIVERSE_TIES:
        return select_most_copied(p, s)
    cdef int64_t which = draw_below(s, p.worst_count)
    if ties == OFFSPRING_TIES and p.newborn_worst < p.worst_count:
        while p.worst[which].is_newborn:
            which = draw_below(s, p.worst_count)
    return which
