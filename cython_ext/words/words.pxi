# Elimination and enumeration on packed binary rows.

cdef extern from "words/words.hpp" nogil:
    vector[int32_t] native_row_reduce "gaut::row_reduce"(
        uint64_t*, int, int, const int32_t*, int, NativeWatch&) except +
    vector[uint64_t] native_light_sums "gaut::light_sums"(
        const uint64_t*, int, int, int, int, size_t, NativeWatch&) except +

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
    if found.empty():
        return np.empty((0, rows.shape[1]), np.uint64)
    return np.array(<uint64_t[:found.size()]>found.data()).reshape(-1, rows.shape[1])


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
