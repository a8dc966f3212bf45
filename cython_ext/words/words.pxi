# Elimination and enumeration on packed binary rows.
from math import comb

include "words/symmetry.pxi"

cdef extern from "words/words.hpp" nogil:
    vector[int32_t] native_row_reduce "gaut::row_reduce"(
        uint64_t*, int, int, const int32_t*, int, NativeWatch&) except +
    vector[uint64_t] native_light_sums "gaut::light_sums"(
        const uint64_t*, int, int, int, int, size_t, NativeWatch&) except +

    cppclass MarkedRows "gaut::MarkedRows":
        const uint64_t* rows
        int count, limbs
        const uint32_t* keys
        int key_bits
        const uint32_t* sketches
        int sketch_size, max_sketch_weight

    const int kMostTabulatedTerms "gaut::kMostTabulatedTerms"
    const int kLargestSketch "gaut::kLargestSketch"
    vector[uint64_t] native_matched_sums "gaut::matched_sums"(
        const MarkedRows&, int, int, int, int, int, size_t, NativeWatch&) except +
    void native_count_weights "gaut::count_weights"(
        const uint64_t*, int, int, const uint64_t*, int64_t*, NativeWatch&) except +

cdef extern from "words/triangular.hpp" namespace "gaut" nogil:
    cppclass Triangle:
        vector[int32_t] rows, columns

    Triangle native_triangulate "gaut::triangulate"(
        const SparseRows&, const SparseRows&, NativeWatch&) except +
    void substitute_all(const SparseRows&, const int32_t*, uint64_t*, int, NativeWatch&) except +
    void transpose_bits(const uint64_t*, int, int, int, uint64_t*, int)


cdef vector[int32_t] indices_below(indices, Py_ssize_t limit) except *:
    require(((0 <= indices) & (indices < limit)).all(), "an index is out of range")
    return indices.tolist()


cdef packed_array(vector[uint64_t]& words, Py_ssize_t limbs):
    if words.empty():
        return np.empty((0, limbs), np.uint64)
    return np.array(<uint64_t[:words.size()]>words.data()).reshape(-1, limbs)


def row_reduce(uint64_t[:, ::1] rows, const int32_t[::1] order, check=None):
    """Reduce the rows in place, trying the columns in the given order. Return the pivots."""
    cdef vector[int32_t] pivots
    cdef Watch watch = Watch(check)
    cdef Py_ssize_t i
    for i in range(order.shape[0]):
        require(0 <= order[i] < 64 * rows.shape[1], "a column index is out of range")
    if rows.shape[0] and order.shape[0]:
        with nogil:
            pivots = native_row_reduce(&rows[0, 0], rows.shape[0], rows.shape[1], &order[0],
                                       order.shape[0], dereference(watch.native))
    return np.array(pivots, np.int32)


def light_sums(const uint64_t[:, ::1] rows, int terms, int max_weight, size_t limit, check=None):
    """Return the ``limit`` lightest sums of exactly ``terms`` rows that weigh at most ``max_weight``."""
    require(rows.shape[1] and 1 <= terms <= rows.shape[0] and limit >= 1, "nothing to enumerate")
    cdef vector[uint64_t] found
    cdef Watch watch = Watch(check)
    with nogil:
        found = native_light_sums(&rows[0, 0], rows.shape[0], rows.shape[1], terms, max_weight, limit,
                                  dereference(watch.native))
    return packed_array(found, rows.shape[1])


def matched_sums(const uint64_t[:, ::1] rows, const uint32_t[::1] keys, const uint32_t[:, ::1] sketches,
                 int max_sketch_weight, int terms, int tabulated, int share, int shares, int max_weight,
                 size_t limit, check=None):
    """Like ``light_sums``, for one share of the sums whose keys cancel and whose sketches are light."""
    require(rows.shape[1] and 1 <= terms <= rows.shape[0] and limit >= 1, "nothing to enumerate")
    require(rows.shape[0] == keys.shape[0] == sketches.shape[0] <= 1 << 16
            and 1 <= sketches.shape[1] <= kLargestSketch and 0 <= max_sketch_weight < 1 << 30,
            "the rows and their marks do not fit together")
    require(1 <= tabulated <= min(terms, kMostTabulatedTerms) and comb(rows.shape[0], tabulated) <= 1 << 26,
            "the table would be too large")
    require(0 <= share < shares, "there is no such share")
    cdef MarkedRows marked
    marked.rows = &rows[0, 0]
    marked.count = rows.shape[0]
    marked.limbs = rows.shape[1]
    marked.keys = &keys[0]
    marked.key_bits = int(np.max(keys)).bit_length()
    marked.sketches = &sketches[0, 0]
    marked.sketch_size = sketches.shape[1]
    marked.max_sketch_weight = max_sketch_weight
    require(marked.key_bits <= 26, "the keys are too long")
    cdef vector[uint64_t] found
    cdef Watch watch = Watch(check)
    with nogil:
        found = native_matched_sums(marked, terms, tabulated, share, shares, max_weight, limit,
                                    dereference(watch.native))
    return packed_array(found, rows.shape[1])


def count_weights(const uint64_t[:, ::1] rows, const uint64_t[::1] offset, check=None):
    """Return how many of the words ``offset`` + (a sum of rows) have each weight, up to 64 for each limb."""
    require(1 <= rows.shape[1] == offset.shape[0] and rows.shape[0] <= 62, "the words cannot be counted")
    cdef int64_t[::1] counts = np.zeros(64 * rows.shape[1] + 1, np.int64)
    cdef const uint64_t* first_row = &rows[0, 0] if rows.shape[0] else NULL
    cdef Watch watch = Watch(check)
    with nogil:
        native_count_weights(first_row, rows.shape[0], rows.shape[1], &offset[0], &counts[0],
                             dereference(watch.native))
    return np.asarray(counts)


def triangulate(matrix, check=None):
    """Return rows and columns of a CSR matrix that form a lower triangle with ones on its diagonal."""
    cdef SparseRows rows = sparse_rows(matrix), columns = sparse_rows(matrix.T.tocsr())
    cdef Triangle triangle
    cdef Watch watch = Watch(check)
    with nogil:
        triangle = native_triangulate(rows, columns, dereference(watch.native))
    return np.array(triangle.rows, np.int32), np.array(triangle.columns, np.int32)


def substitute(steps, targets, uint64_t[:, ::1] values, check=None):
    """For each row of a CSR matrix in turn, set its target to the sum of the other values that it names."""
    require(steps.shape[0] == len(targets) and steps.shape[1] <= values.shape[0] and values.shape[1],
            "the steps and the values do not fit together")
    cdef SparseRows rows = sparse_rows(steps)
    cdef vector[int32_t] places = indices_below(targets, values.shape[0])
    cdef Watch watch = Watch(check)
    if places.size():
        with nogil:
            substitute_all(rows, places.data(), &values[0, 0], values.shape[1], dereference(watch.native))


def transpose(const uint64_t[:, ::1] rows, int columns):
    """Return the first ``columns`` columns of a packed matrix as packed rows."""
    require(0 <= columns <= 64 * rows.shape[1], "a column index is out of range")
    cdef uint64_t[:, ::1] transposed = np.zeros((columns, max(1, limbs_for(rows.shape[0]))), np.uint64)
    if rows.shape[0] and columns:
        with nogil:
            transpose_bits(&rows[0, 0], rows.shape[0], rows.shape[1], columns, &transposed[0, 0],
                           transposed.shape[1])
    return np.asarray(transposed)
