# What the other parts of the extension share.
from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

cimport native

import numpy as np


def cpu_has_avx2():
    """Whether this processor runs the AVX2 build."""
    return native.has_avx2()


cdef int poll(void* check) except -1 nogil:
    with gil:
        PyErr_CheckSignals()
        if <object>check is not None:
            (<object>check)()
    return 0


cdef class Watch:
    """Stops compiled work on Ctrl-C, or when ``check()`` raises."""
    cdef native.Watch* native
    cdef object check

    def __cinit__(self, check):
        self.check = check
        self.native = new native.Watch(poll, <void*>check)

    def __dealloc__(self):
        del self.native


cdef require(bint condition, str message):
    if not condition:
        raise ValueError(message)
