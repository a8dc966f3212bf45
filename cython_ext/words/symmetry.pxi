# The inner loops of the search for sparse generalized automorphisms.
from libc.stdint cimport int16_t

cdef extern from "words/symmetry.hpp" nogil:
    cppclass Affinities "gaut::Affinities":
        const int16_t* entries
        int n, layers

    void native_digest_avoiding_words "gaut::digest_avoiding_words"(
        const SparseRows&, const int32_t*, size_t, int, uint64_t*, uint8_t*, NativeWatch&) except +
    void native_anneal "gaut::anneal"(
        const Affinities&, int32_t*, int32_t, const int32_t*, int, int64_t, uint64_t, NativeWatch&) except +


def digest_avoiding_words(words, const int32_t[:, ::1] sets, check=None):
    """For each set of positions, return a digest of the words that avoid it, and whether they are rigid."""
    require(sets.shape[0] and sets.shape[1], "there is no set of positions")
    require(0 <= np.min(sets) and np.max(sets) < words.shape[1], "a position is out of range")
    cdef SparseRows rows = sparse_rows(words)
    cdef uint64_t[::1] digests = np.empty(sets.shape[0], np.uint64)
    cdef uint8_t[::1] rigid = np.empty(sets.shape[0], np.uint8)
    cdef Watch watch = Watch(check)
    with nogil:
        native_digest_avoiding_words(rows, &sets[0, 0], sets.shape[0], sets.shape[1], &digests[0], &rigid[0],
                                     dereference(watch.native))
    return np.asarray(digests), np.asarray(rigid).view(bool)


def anneal(const int16_t[:, :, ::1] affinities, start, int32_t penalty, const int32_t[::1] temperatures,
           int64_t steps, uint64_t seed, check=None):
    """Return a permutation that nearly preserves the symmetric matrices ``affinities[:, layer, :]``."""
    cdef int32_t[::1] images = np.array(start, np.int32)
    cdef Affinities matrices
    matrices.n = affinities.shape[0]
    matrices.layers = affinities.shape[1]
    require(matrices.n == affinities.shape[2] and matrices.n and matrices.layers and temperatures.shape[0],
            "the matrices must be square, and there must be a temperature")
    require(np.array_equal(np.sort(images), np.arange(matrices.n)), "the start is no permutation")
    require(matrices.n * matrices.layers <= 8192 and -127 <= np.min(affinities) and np.max(affinities) <= 127
            and 0 <= penalty < 1 << 24, "the objective would overflow")
    matrices.entries = &affinities[0, 0, 0]
    cdef Watch watch = Watch(check)
    with nogil:
        native_anneal(matrices, &images[0], penalty, &temperatures[0], temperatures.shape[0], steps, seed,
                      dereference(watch.native))
    return np.asarray(images)
