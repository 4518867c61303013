# Counts of the paper's chain on OneMax: for each level, generations by state before and state after.

cdef enum State:
    ALL_COPIES      # S1
    ONE_DEVIANT     # S2 as the lemmas picture it: mu - 1 copies, and one member at distance 2
    MORE_DIVERSE    # the rest of S2
    OFF_LEVEL       # before a generation: a takeover is under way; after it: S3
    STATE_COUNT


cdef State chain_state(const Population *p) noexcept nogil:
    cdef Individual *usual = p.rows[0]
    cdef int64_t i, total = 0
    if p.worst_fitness != p.best_fitness:
        return OFF_LEVEL
    if p.size > 2 and same_genotype(p, p.rows[1], p.rows[2]):
        usual = p.rows[1]
    for i in range(p.size):
        total += distance(p, usual, p.rows[i])  # even, since all have as many ones
        if total > 2:
            return MORE_DIVERSE
    return ONE_DEVIANT if total else ALL_COPIES


cdef void evolve_counting_levels(Run *run, int64_t *counts) noexcept nogil:
    cdef Population *p = &run.population
    cdef State before, after = chain_state(p)
    cdef int64_t level
    while run.watch.reason == RUNNING:
        before, level = after, <int64_t>p.best_fitness
        generation(run)
        after = chain_state(p)
        spend(&run.watch, p.size * p.differing_count)
        if before != OFF_LEVEL:
            counts[(level * STATE_COUNT + before) * STATE_COUNT + (OFF_LEVEL if p.best_fitness > level else after)] += 1
