# What the bindings of all folders share. modules/native.pyx includes them into one module.
#
# The C++ side trusts its arguments. So each binding checks shapes and indices with `require`, before it
# releases the GIL. A Python object keeps alive whatever its C++ object points to.
from cpython.buffer cimport PyBUF_STRIDES, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

import numpy as np

ctypedef int (*Poll)(void*) except -1 nogil

cdef extern from "core/watch.hpp" nogil:
    cppclass NativeWatch "gaut::Watch":
        NativeWatch(Poll, void*)

cdef extern from "core/bits.hpp" namespace "gaut" nogil:
    const int kFloats
    int limbs_for(int)
    void unpack_words(const uint64_t*, size_t, int, uint8_t*)

cdef extern from "core/sparse.hpp" namespace "gaut" nogil:
    cppclass SparseRows:
        int columns
        vector[int32_t] start
        vector[int32_t] index
        int rows()


cdef int poll(void* check) except -1 nogil:
    with gil:
        PyErr_CheckSignals()
        if <object>check is not None:
            (<object>check)()
    return 0


cdef class Watch:
    """Stops compiled work on Ctrl-C, or when ``check()`` raises."""
    cdef NativeWatch* native
    cdef object check

    def __cinit__(self, check):
        self.check = check
        self.native = new NativeWatch(poll, <void*>check)

    def __dealloc__(self):
        del self.native


cdef require(bint condition, str message):
    if not condition:
        raise ValueError(message)


cdef bint has_bits_past(packed, int bits) except -1:
    """Whether some packed row has a one in the unused part of its last limb."""
    if bits % 64 == 0:
        return False
    last_limbs = np.asarray(packed)[:, bits // 64]
    return (last_limbs >> np.uint64(bits % 64)).any()


cdef SparseRows sparse_rows(matrix) except *:
    """The places of the entries of a CSR matrix."""
    start = np.asarray(matrix.indptr)
    index = np.asarray(matrix.indices)
    spans_all_entries = len(start) > 0 and start[0] == 0 and start[len(start) - 1] == len(index)
    require(spans_all_entries and (np.diff(start) >= 0).all(),
            "the row starts of a sparse matrix are inconsistent")
    require(((0 <= index) & (index < matrix.shape[1])).all(), "a column index is out of range")
    cdef SparseRows rows
    rows.columns = matrix.shape[1]
    rows.start = start.tolist()
    rows.index = index.tolist()
    return rows
