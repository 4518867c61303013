"""Packed-bit individuals and the generation loops of the packed engine.

Python validates; the kernel trusts what it is given. The parts in kernel/ are included as text,
so that the compiler can inline them into the loops.
"""

import decimal
import numbers
import reprlib
import threading

import numpy as np

cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, ceil, exp, expm1, fabs, isnan, log1p
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

cnp.import_array()

include "kernel/native.pxi"


cdef struct Individual:
    uint64_t *bits         # bit i is bit i % 64 of word i // 64; bits past n are 0
    score_t fitness
    int64_t ones
    int64_t place          # its index in Population.rows
    int64_t copies         # of its genotype in other members; kept for diverse ties alone
    bint is_newborn
    score_t profit, load   # for the knapsack problem


include "kernel/random.pxi"
include "kernel/watch.pxi"
include "kernel/population.pxi"
include "kernel/variation.pxi"
include "kernel/objectives.pxi"
include "kernel/functions.pxi"
include "kernel/selection.pxi"


cdef enum Rounding:
    NEAREST, DOWN, UP

cdef struct Adaptation:
    double shrink, grow
    Rounding rounding

cdef struct Run:
    Rules rules
    int64_t offspring             # lambda of the (mu+lambda) GA
    PowerLaw strengths            # of heavy-tailed mutation; `most` is 0 for standard bit mutation
    FlipCounts flips_above_zero
    Adaptation adaptation
    bint count_clones, reports
    const uint64_t *initial
    int64_t initial_count
    Objective objective
    Population population
    Watch watch
    Stream stream
    BlockStream block
    Individual *champion          # has the best fitness seen
    Individual **newborn
    int64_t admissions            # since agreed words were last looked for


# ---- The (mu+1) GA: Algorithms 1 and 2 of the paper, and with more offspring the (mu+lambda) GA.

cdef void generation(Run *run) noexcept nogil:
    cdef Population *p = &run.population
    cdef Individual *x
    cdef Individual *y
    cdef Individual *z
    cdef int64_t born = 0
    for _ in range(run.offspring):
        x, y = select_parents(&run.rules, p, &run.objective, &run.stream)    # line 3
        y = y if crossover_happens(run) else x
        z = p.rows[p.size + born]
        uniform_crossover(p, &run.stream, &run.block, x, y, z)               # line 4
        flip_bits(p, &run.stream, &run.watch, draw_flip_count(run), z)       # line 5
        if run.rules.or_above >= 0:
            or_with_furthest_best(run, z)                                    # line 6 of Algorithm 2
        if evaluate(run, x, y, z) and can_matter(run, z):
            keep_offspring(run, z, born)
            born += 1
        else:
            drop_flips(p, z)
        if spend(&run.watch, 1 + p.differing_count + run.rules.flips.least + run.rules.tournament_size):
            break
    if born:
        replace_worst(run, born)                                             # the last two lines


cdef inline bint crossover_happens(Run *run) noexcept nogil:
    cdef double rate = run.rules.crossover_rate
    return rate == 1 or (rate > 0 and draw_unit(&run.stream) < rate)


cdef inline int64_t draw_flip_count(Run *run) noexcept nogil:
    cdef double rate = run.rules.mutation_rate
    if run.strengths.most:
        rate *= draw_power_law(&run.stream, &run.strengths)
        run.watch.work_left -= <int64_t>(rate * run.rules.n)
        return draw_binomial(&run.stream, binomial(run.rules.n, rate))
    if not run.count_clones and copy_changes_nothing(run):
        return draw_count(&run.stream, run.flips_above_zero)
    return draw_count(&run.stream, run.rules.flips)


cdef inline bint copy_changes_nothing(const Run *run) noexcept nogil:
    return (run.population.differing_count == 0) & (run.offspring == 1)


cdef void or_with_furthest_best(Run *run, Individual *z) noexcept nogil:
    """On OneMax, where the fitness is the number of ones. Equally distant members are equally likely."""
    cdef Population *p = &run.population
    cdef int64_t i, count, apart, tied = 0, furthest = 0
    cdef Individual **best = best_members(p, &count)
    cdef Individual *partner = NULL
    if z.ones != p.best_fitness:
        return
    keep_flips(p)
    run.watch.work_left -= count * (1 + p.differing_count)
    for i in range(count):
        apart = distance(p, best[i], z)
        if apart > run.rules.or_above and apart >= furthest:
            tied = tied + 1 if apart == furthest else 1
            furthest = apart
            if draw_below(&run.stream, tied) == 0:
                partner = best[i]
    if partner != NULL:
        for i in range(p.differing_count):
            z.bits[p.differing[i]] |= partner.bits[p.differing[i]]
        z.ones += furthest // 2


cdef inline bint evaluate(Run *run, const Individual *x, const Individual *y, Individual *z) noexcept nogil:
    """Gives z, a child of x and y, its fitness. False if the run ended first."""
    if not run.count_clones and (inherit(&run.population, x, z) or inherit(&run.population, y, z)):
        skip_copy(&run.watch)
        return True
    return evaluate_anew(run, x, z)


cdef inline bint evaluate_anew(Run *run, const Individual *parent, Individual *z) noexcept nogil:
    if not score(&run.objective, &run.population, &run.watch, parent, z):
        return False
    if count_evaluation(&run.watch, z.fitness):
        run.champion = z
        if run.reports:
            report_improvement(&run.objective, &run.watch, z)
    return True


cdef inline bint inherit(const Population *p, const Individual *parent, Individual *z) noexcept nogil:
    """If z is a copy of the parent, gives it the parent's values."""
    if not same_genotype(p, parent, z):
        return False
    z.fitness, z.profit, z.load = parent.fitness, parent.profit, parent.load
    return True


cdef inline bint can_matter(const Run *run, const Individual *z) noexcept nogil:
    """False if the population is sure to be as before: z is too bad, or one more copy of all members."""
    cdef const Population *p = &run.population
    return (z.fitness > p.worst_fitness) | (
        (z.fitness == p.worst_fitness) & ((p.flipped_count > 0) | (not copy_changes_nothing(run)))
    )


cdef inline void keep_offspring(Run *run, Individual *z, int64_t born) noexcept nogil:
    keep_flips(&run.population)
    run.newborn[born] = z
    z.is_newborn = True
    if run.rules.ties == DIVERSE_TIES:
        count_copies(run, z)


cdef void count_copies(Run *run, Individual *z) noexcept nogil:
    z.copies = tell_copies(&run.population, run.population.rows, z.place, z, 1)
    run.watch.work_left -= z.place * (1 + run.population.differing_count)


cdef inline void replace_worst(Run *run, int64_t born) noexcept nogil:
    cdef Population *p = &run.population
    cdef int64_t i
    for i in range(born):
        admit(p, run.newborn[i])
    for _ in range(born):
        remove_worst(p, select_loser(run.rules.ties, p, &run.stream))
        if spend(&run.watch, p.size):
            break
    for i in range(born):
        run.newborn[i].is_newborn = False
    p.newborn_worst = 0
    run.champion = best_members(p, &i)[0]
    run.admissions += born
    if run.admissions >= p.size:  # so its cost per offspring does not grow with mu
        run.admissions = 0
        forget_agreed_words(p, p.size, &run.watch)


cdef bint populate(Run *run) noexcept nogil:
    """Line 1. False if the run ended within it."""
    cdef Population *p = &run.population
    cdef Individual zeros = Individual(p.flips, run.objective.at_zero, 0, 0, 0, False, 0, 0)
    cdef Individual *z
    cdef int64_t i
    empty(p)
    seed_block(&run.block, &run.stream)
    for i in range(run.rules.mu):
        z = p.rows[i]
        if i < run.initial_count:
            memcpy(z.bits, run.initial + i * p.words, p.words * sizeof(uint64_t))
        else:
            randomize(p, &run.stream, z)
        z.ones = distance(p, z, &zeros)
        if not evaluate_anew(run, &zeros, z):
            return False
        if run.rules.ties == DIVERSE_TIES:
            count_copies(run, z)
        if spend(&run.watch, p.words):
            return False
    admit_first(p, run.rules.mu)
    forget_agreed_words(p, p.size, &run.watch)
    run.admissions = 0
    return True


# ---- The self-adjusting (1+(lambda,lambda)) GA of Doerr and Doerr.

cdef enum Role:
    PARENT, RECORD, BEST_MUTANT, BEST_CHILD, CANDIDATE  # its rows; a mutant may hold the record


cdef void evolve_self_adjusting(Run *run) noexcept nogil:
    cdef Population *p = &run.population
    cdef Individual **row = p.rows
    cdef double rate = 1  # lambda
    cdef int64_t i, size, flips
    keep_record(run)
    while True:
        size = offspring_count(&run.adaptation, rate)
        flips = draw_binomial(&run.stream, binomial(p.n, rate / p.n))
        for i in range(size):
            copy_genotype(p, row[<int>PARENT], row[<int>CANDIDATE])
            flip_bits(p, &run.stream, &run.watch, flips, row[<int>CANDIDATE])
            if not compete(run, row[<int>PARENT], BEST_MUTANT, i == 0):
                return
        for i in range(size):
            biased_crossover(p, &run.stream, 1 / rate, row[<int>PARENT], row[<int>BEST_MUTANT], row[<int>CANDIDATE])
            if not compete(run, row[<int>BEST_MUTANT], BEST_CHILD, i == 0):
                return
        rate = adapted(&run.adaptation, rate, row[<int>BEST_CHILD].fitness > row[<int>PARENT].fitness, p.n)
        if row[<int>BEST_CHILD].fitness >= row[<int>PARENT].fitness:
            swap_rows(p, row[<int>PARENT], row[<int>BEST_CHILD])
        keep_record(run)
        forget_agreed_words(p, RECORD + 1, &run.watch)


cdef inline bint compete(Run *run, const Individual *other_parent, int role, bint is_first) noexcept nogil:
    """Evaluates the candidate, which takes the role if it is the best for it so far. False at the end."""
    cdef Population *p = &run.population
    cdef Individual *z = p.rows[<int>CANDIDATE]
    run.watch.work_left -= 1 + p.differing_count + p.flipped_count
    if evaluate(run, p.rows[<int>PARENT], other_parent, z) and (is_first or z.fitness > p.rows[role].fitness):
        keep_flips(p)
        swap_rows(p, z, p.rows[role])
    else:
        drop_flips(p, z)
    return not spend(&run.watch, 0)


cdef inline void keep_record(Run *run) noexcept nogil:
    """Saves the champion before its row is reused; the parent if it is as good, so that the rows agree."""
    cdef Individual *parent = run.population.rows[<int>PARENT]
    cdef Individual *record = run.population.rows[<int>RECORD]
    cdef Individual *source = parent if parent.fitness == run.watch.best else run.champion
    if source != record:
        copy_genotype(&run.population, source, record)
    run.champion = record


cdef inline int64_t offspring_count(const Adaptation *rule, double rate) noexcept nogil:
    return <int64_t>(rate + 0.5 if rule.rounding == NEAREST else rate if rule.rounding == DOWN else ceil(rate))


cdef inline double adapted(const Adaptation *rule, double rate, bint improved, int64_t n) noexcept nogil:
    return max(rate / rule.shrink, 1.0) if improved else min(rate * rule.grow, <double>n)


include "kernel/levels.pxi"
include "kernel/onemax.pxi"
include "kernel/engine.pxi"
include "kernel/excursions.pxi"
