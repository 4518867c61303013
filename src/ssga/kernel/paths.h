/* The vector code as the kernel sees it: one table of functions per instruction set.
 * Every path gives the same numbers from the same random streams. */
#ifndef SSGA_PATHS_H
#define SSGA_PATHS_H

#include <stdbool.h>
#include <stdint.h>

/* Rows of packed bits are padded to whole blocks, and each word of a block has its own stream. */
enum { BLOCK_WORDS = 8, BLOCK_BYTES = 64, MAX_LANES = 8 };

/* Whole cache lines keep threads apart, but their slack would hide an overrun from the sanitizer. */
#ifdef SSGA_SANITIZE
enum { ARENA_ALIGNMENT = 1 };
#else
enum { ARENA_ALIGNMENT = BLOCK_BYTES };
#endif

typedef enum { UNIFORM, GREEDY, GREEDY_DISTINCT, PROPORTIONAL, RANK, TOURNAMENT } Selection;
typedef enum { RANDOM_TIES, OFFSPRING_TIES, DIVERSE_TIES } Ties;

/* The state of NumPy's SFC64 generator. */
typedef struct { uint64_t a, b, c, counter; } Stream;
typedef struct { uint64_t a[BLOCK_WORDS], b[BLOCK_WORDS], c[BLOCK_WORDS], counter[BLOCK_WORDS]; } BlockStream;

/* A draw is `least` plus the number of thresholds below 63 random bits.
 * The thresholds ascend and end in at least four of INT64_MAX. */
typedef struct { int64_t least; const int64_t *thresholds; } FlipCounts;

typedef struct {
    int64_t n, mu;
    Selection selection;
    int64_t tournament_size;
    double crossover_rate;
    int64_t or_above; /* OR with a best member that is further away than this; negative for never */
    Ties ties;
    double mutation_rate;
    FlipCounts flips;
} Rules;

/* Up to Path.lanes independent runs on OneMax. */
typedef struct {
    int64_t runs, target, max_evaluations;
    bool (*must_stop)(void *watch, int64_t work, bool has_results);
    void *watch;
    Stream streams[MAX_LANES];
    int64_t evaluations[MAX_LANES], best[MAX_LANES], first[MAX_LANES];
    int64_t widenings; /* how often the window overflowed */
} Group;

typedef struct {
    const char *name;
    int64_t lanes;
    /* Uniform crossover; returns the number of ones in the child. */
    int64_t (*cross)(BlockStream *, const uint64_t *x, const uint64_t *y, uint64_t *child, int64_t words);
    int64_t (*distance)(const uint64_t *x, const uint64_t *y, int64_t words);
    /* False if memory ran out. */
    bool (*run_group)(const Rules *, Group *);
} Path;

extern const Path ssga_portable_path;

#ifdef __x86_64__
extern const Path ssga_avx2_path, ssga_avx512_path;
#endif

/* Writes the paths that this processor has, narrowest first, and returns their number. */
static inline int find_paths(const Path **paths)
{
    int count = 0;
    paths[count++] = &ssga_portable_path;
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")) {
        paths[count++] = &ssga_avx2_path;
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw")
            && __builtin_cpu_supports("avx512dq"))
            paths[count++] = &ssga_avx512_path;
    }
#endif
    return count;
}

#endif
