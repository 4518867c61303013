# The C headers as Cython sees them, and the choice of instruction set.

cdef extern from "bits.h" nogil:
    ctypedef long long score_t  # 128 bits in C
    int64_t popcount_with(bint has_instruction, uint64_t word)
    int lowest_bit "__builtin_ctzll"(uint64_t word)
    void prefetch "__builtin_prefetch"(const void *address)

cdef extern from "paths.h" nogil:
    enum:
        BLOCK_WORDS
        ARENA_ALIGNMENT
        MAX_LANES

    ctypedef bint c_bool "bool"

    ctypedef enum Selection:
        UNIFORM, GREEDY, GREEDY_DISTINCT, PROPORTIONAL, RANK, TOURNAMENT

    ctypedef enum Ties:
        RANDOM_TIES, OFFSPRING_TIES, DIVERSE_TIES

    ctypedef struct Stream:
        uint64_t a, b, c, counter

    ctypedef struct BlockStream:
        uint64_t a[BLOCK_WORDS]
        uint64_t b[BLOCK_WORDS]
        uint64_t c[BLOCK_WORDS]
        uint64_t counter[BLOCK_WORDS]

    ctypedef struct FlipCounts:
        int64_t least
        const int64_t *thresholds

    ctypedef struct Rules:
        int64_t n, mu
        Selection selection
        int64_t tournament_size
        double crossover_rate
        int64_t or_above
        Ties ties
        double mutation_rate
        FlipCounts flips

    ctypedef struct Group:
        int64_t runs, target, max_evaluations
        c_bool (*must_stop)(void *, int64_t, c_bool) noexcept nogil
        void *watch
        Stream streams[MAX_LANES]
        int64_t evaluations[MAX_LANES]
        int64_t best[MAX_LANES]
        int64_t first[MAX_LANES]
        int64_t widenings

    ctypedef struct Path:
        const char *name
        int64_t lanes
        int64_t (*cross)(BlockStream *, const uint64_t *, const uint64_t *, uint64_t *, int64_t) noexcept nogil
        int64_t (*distance)(const uint64_t *, const uint64_t *, int64_t) noexcept nogil
        c_bool (*run_group)(const Rules *, Group *) noexcept nogil

    int find_paths(const Path **found)

# In the order of the C enums.
SELECTIONS = ("uniform", "greedy", "greedy-distinct", "proportional", "rank", "tournament")
TIES = ("random", "offspring", "diverse")

cdef const Path *paths[3]
cdef int path_count = find_paths(paths)
PATHS = tuple([paths[i].name.decode() for i in range(path_count)])

cdef const Path *path = paths[path_count - 1]
cdef bint has_popcount = path_count > 1


def use_path(str name):
    global path, has_popcount
    cdef int index = PATHS.index(name)
    path = paths[index]
    has_popcount = index > 0


def current_path():
    return path.name.decode()


def lane_count():
    return path.lanes


cdef inline int64_t popcount(uint64_t word) noexcept nogil:
    return popcount_with(has_popcount, word)


cdef inline bint bit_at(const uint64_t *words, int64_t position) noexcept nogil:
    return words[position >> 6] >> (position & 63) & 1


cdef class Arena:
    """Owns zeroed memory on behalf of C structs. Pages are not touched until they are used."""

    cdef list buffers

    def __cinit__(self):
        self.buffers = []

    cdef void *take(self, int64_t count, size_t size) except NULL:
        cdef cnp.ndarray buffer = np.zeros(count * size + 2 * (ARENA_ALIGNMENT - 1), np.uint8)
        cdef size_t address = <size_t>cnp.PyArray_DATA(buffer)
        self.buffers.append(buffer)
        return <void *>(address + -address % <size_t>ARENA_ALIGNMENT)

    cdef const void *borrow(self, array, dtype) except? NULL:
        cdef cnp.ndarray buffer = np.ascontiguousarray(array, dtype)
        self.buffers.append(buffer)
        return cnp.PyArray_DATA(buffer)
