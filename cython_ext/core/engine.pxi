# What every compiled decoder looks like from Python.

cdef extern from "core/frames.hpp" namespace "gaut" nogil:
    size_t block_frames(int)

    cppclass Frames:
        const float* llr
        size_t count
        int n

    cppclass Effort:
        int64_t paths, work

    cppclass Decisions:
        uint64_t* words
        uint8_t* converged
        int32_t* iterations
        int32_t* path
        float* posterior
        Effort* effort

    cppclass Decoder:
        int length()
        int word_bits()
        void decode(const Frames&, const Decisions&, NativeWatch&) except +


cdef class Engine:
    """A compiled decoder. Threads may share it."""
    cdef Decoder* decoder
    cdef bint has_posterior
    cdef object parts  # what the decoder refers to

    def __dealloc__(self):
        del self.decoder

    def decode(self, llr, bint posterior=False, check=None):
        """Return words, converged, iterations, path and posterior for LLRs of shape (frames, n)."""
        require(self.decoder != NULL, "an Engine comes from one of the functions named so")
        cdef int n = self.decoder.length()
        require(self.decoder.word_bits() == n, "the decoder is not binary")
        require(llr.ndim == 2 and llr.shape[1] == n, f"the LLRs must have shape (frames, {n})")
        require(self.has_posterior or not posterior, "only plain BP has posterior LLRs")
        cdef size_t count = llr.shape[0], block = block_frames(n), first = 0
        arrays = (np.empty((count, n), np.uint8), np.empty(count, np.uint8),
                  np.empty(count, np.int32), np.empty(count, np.int32),
                  np.empty((count if posterior else 0, n), np.float32))
        cdef uint8_t[:, ::1] words = arrays[0]
        cdef uint8_t[::1] converged = arrays[1]
        cdef int32_t[::1] iterations = arrays[2], path = arrays[3]
        cdef float[:, ::1] totals = arrays[4]
        cdef uint64_t[::1] packed = np.empty(min(block, count) * limbs_for(n), np.uint64)
        cdef const float[:, ::1] values
        cdef Frames frames
        cdef Decisions out
        cdef Effort effort
        out.effort = &effort
        cdef Watch watch = Watch(check)
        while first < count:
            values = as_float32(llr[first:first + block])
            frames.llr, frames.count, frames.n = &values[0, 0], values.shape[0], n
            out.words, out.converged = &packed[0], &converged[first]
            out.iterations, out.path = &iterations[first], &path[first]
            out.posterior = &totals[first, 0] if posterior else NULL
            with nogil:
                self.decoder.decode(frames, out, dereference(watch.native))
                unpack_words(out.words, frames.count, n, &words[first, 0])
            first += block
        return arrays[0], arrays[1].view(bool), arrays[2], arrays[3], arrays[4] if posterior else None

    def decode_frame(self, llr, check=None):
        """Return word, converged, iterations and path for one frame, in a fraction of ``decode``'s time."""
        require(self.decoder != NULL, "an Engine comes from one of the functions named so")
        cdef int n = self.decoder.length()
        require(self.decoder.word_bits() == n, "the decoder is not binary")
        cdef vector[float] values = vector[float](n)
        cdef vector[uint64_t] packed = vector[uint64_t](limbs_for(n))
        read_frame(llr, values.data(), n)
        cdef uint8_t converged
        cdef int32_t iterations, path
        cdef Effort effort
        cdef Frames frames
        cdef Decisions out
        frames.llr, frames.count, frames.n = values.data(), 1, n
        out.words, out.converged, out.iterations, out.path = packed.data(), &converged, &iterations, &path
        out.posterior = NULL
        out.effort = &effort
        cdef Watch watch = Watch(check)
        with nogil:
            self.decoder.decode(frames, out, dereference(watch.native))
        cdef Py_buffer view
        word = empty(n, UINT8)
        PyObject_GetBuffer(word, &view, PyBUF_WRITABLE)
        unpack_words(out.words, 1, n, <uint8_t*>view.buf)
        PyBuffer_Release(&view)
        return word, BOOLS[converged], as_int32(iterations), as_int32(path)


cdef object FLOAT32 = np.dtype(np.float32), FLOAT64 = np.dtype(float), UINT8 = np.dtype(np.uint8)
cdef object empty = np.empty
cdef tuple BOOLS = (np.False_, np.True_), SMALL = tuple(np.arange(256, dtype=np.int32))


cdef read_frame(llr, float* values, int n):
    """Copy n real numbers as float32. A memoryview would take longer than the decoding."""
    dtype = llr.dtype
    if dtype is not FLOAT32 and dtype is not FLOAT64:
        llr = as_float32(llr)
    cdef Py_buffer view
    cdef const char* source
    cdef double value
    cdef int j
    PyObject_GetBuffer(llr, &view, PyBUF_STRIDES)
    try:
        require(view.ndim == 1 and view.shape[0] == n, "the frame has the wrong length")
        for j in range(n):
            source = <const char*>view.buf + j * view.strides[0]
            if view.itemsize == 4:
                memcpy(values + j, source, 4)
            else:
                memcpy(&value, source, 8)
                values[j] = 1e38 if value > 1e38 else -1e38 if value < -1e38 else value
    finally:
        PyBuffer_Release(&view)


cdef as_int32(int32_t value):
    return SMALL[value] if 0 <= value < 256 else np.int32(value)


cdef as_float32(values):
    if values.dtype == np.float32 and values.flags.c_contiguous and values.flags.aligned:
        return values
    with np.errstate(over="ignore"):  # what overflows is certain either way
        return np.array(values, np.float32, order="C")
