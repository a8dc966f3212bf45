# Elimination and enumeration on packed binary rows.

cdef extern from "words/words.hpp" nogil:
    vector[int32_t] native_row_reduce "gaut::row_reduce"(
        uint64_t*, int, int, const int32_t*, int, NativeWatch&) except +
    vector[uint64_t] native_light_sums "gaut::light_sums"(
        const uint64_t*, int, int, int, int, size_t, NativeWatch&) except +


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
