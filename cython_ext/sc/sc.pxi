# Successive cancellation.

cdef extern from "sc/sc.hpp" namespace "gaut" nogil:
    cppclass Tree:
        Tree(const uint8_t*, int, const uint32_t*, size_t, int) except +
        int size

    cppclass ScOptions:
        int list_size
        vector[int32_t] erased
        bint exact, adaptive

    Decoder* new_sc(const Tree&, const vector[int32_t]&, const ScOptions&) except +


cdef class PolarTree:
    """
    The frozen bits of a code. ``leaves`` has 0 for a frozen zero, 1 for a free bit and 2 for a dynamic one.

    Bit d of row i of ``terms`` says whether bit i is a term of the dynamic bit number d. The next
    ``final_checks`` bits of a row are for sums that must be 0 once all bits are decided.
    """
    cdef Tree* tree

    def __cinit__(self, const uint8_t[::1] leaves, const uint64_t[:, ::1] terms, int final_checks=0):
        cdef Py_ssize_t size = leaves.shape[0]
        require(0 < size <= 16384 and size & (size - 1) == 0, "the number of leaves must be a power of two")
        kinds = np.asarray(leaves)
        require(kinds.max() <= 2, "a leaf is of an unknown kind")
        sums = np.count_nonzero(kinds == 2) + final_checks
        require(terms.shape[0] == size and 0 <= final_checks <= size
                and terms.shape[1] >= max(1, limbs_for(sums)),
                "the terms of the dynamic bits have the wrong shape")
        self.tree = new Tree(&leaves[0], size, <const uint32_t*>&terms[0, 0], 2 * terms.shape[1],
                             final_checks)

    def __dealloc__(self):
        del self.tree


def sc_engine(PolarTree tree not None, order, *, int list_size, bint exact, bint adaptive,
              erased=()):
    """Compile successive cancellation. Position j of the code has the index ``order[j]`` in the tree."""
    require(1 <= list_size <= 1024, "the size of the list is out of range")
    indices = np.asarray(order)
    require(indices.ndim == 1 and len(indices) and ((0 <= indices) & (indices < tree.tree.size)).all(),
            "an index of the order is out of range")
    cdef vector[int32_t] converted = indices.tolist()
    cdef ScOptions options
    require(all(0 <= index < tree.tree.size for index in erased), "an erased index is out of range")
    options.erased = erased
    options.list_size = list_size
    options.exact = exact
    options.adaptive = adaptive
    cdef Engine engine = Engine()
    engine.decoder = new_sc(dereference(tree.tree), converted, options)
    engine.parts = tree
    return engine
