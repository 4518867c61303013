# The onemax engine's entry points. The (mu+1) GA is in onemax.h.

cdef c_bool group_must_stop(void *watch, int64_t work, c_bool has_results) noexcept nogil:
    (<Watch *>watch).evaluations = has_results  # a time limit waits for the first evaluation
    return spend(<Watch *>watch, work)


cdef int64_t run_in_lanes(
    const Path *chosen, const Rules *rules, Watch *watch, SeedPool pool, int64_t first, int64_t count, int64_t *out
) noexcept nogil:
    """Writes a row of `out` for each run, and returns how often a window overflowed."""
    cdef Group group
    cdef int64_t lane, done = 0
    memset(&group, 0, sizeof(Group))
    group.target = <int64_t>max(0, watch.target)
    group.max_evaluations = watch.max_evaluations
    group.must_stop, group.watch = group_must_stop, watch
    while done < count and not watch.stopped[0]:
        group.runs = min(chosen.lanes, count - done)
        for lane in range(group.runs):
            group.streams[lane] = stream_of_run(pool, first + done + lane)
        begin(watch)
        # A lone run is faster, and smaller, without spare lanes.
        if not (chosen if group.runs > 1 else paths[0]).run_group(rules, &group):
            watch.reason = NO_MEMORY
            break
        for lane in range(group.runs):
            write_outcome(out, group.evaluations[lane], group.best[lane], group.first[lane])
            out += OUTCOME_WIDTH
        done += group.runs
    return group.widenings


cdef void self_adjusting_on_counts(const Adaptation *rule, int64_t n, Stream *s, Watch *watch) noexcept nogil:
    """The (1+(lambda,lambda)) GA, knowing of each string only how many zeros and ones it flips."""
    cdef int64_t size, flips, gains, best_gains, child, best_child, ones = 0, left = n
    cdef double rate = 1
    cdef Hypergeometric zeros_hit
    cdef Binomial gains_taken, losses_taken
    while left > 0:
        ones += popcount(draw(s) >> max(64 - left, 0))
        left -= 64
    count_evaluation(watch, ones)
    while watch.reason == RUNNING:
        size = offspring_count(rule, rate)
        flips = draw_binomial(s, binomial(n, rate / n))
        zeros_hit, best_gains, best_child = hypergeometric(n, n - ones, flips), 0, ones
        for _ in range(size):
            gains = draw_hypergeometric(s, zeros_hit)
            best_gains = max(best_gains, gains)
            count_evaluation(watch, ones + 2 * gains - flips)
            if spend(watch, 1 + flips):
                return
        if best_gains:
            gains_taken, losses_taken = binomial(best_gains, 1 / rate), binomial(flips - best_gains, 1 / rate)
        for _ in range(size):
            child = ones + (draw_binomial(s, gains_taken) if best_gains else 0)
            if child > best_child:  # or else it is beaten whatever it loses
                child -= draw_binomial(s, losses_taken)
                best_child = max(best_child, child)
            count_evaluation(watch, child)
            if spend(watch, 1):
                return
        rate = adapted(rule, rate, best_child > ones, n)
        ones = best_child
