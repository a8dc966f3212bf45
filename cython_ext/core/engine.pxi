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
        require(llr.shape == (n,), "the frame has the wrong length")
        cdef vector[float] values = vector[float](n)
        cdef vector[uint64_t] packed = vector[uint64_t](limbs_for(n))
        cdef bytes raw = (llr if llr.dtype is FLOAT64 else as_float32(llr)).tobytes()
        cdef const char* source = raw
        cdef double value
        cdef int j
        if len(raw) == 4 * n:
            memcpy(values.data(), source, 4 * n)
        else:
            for j in range(n):
                memcpy(&value, source + 8 * j, 8)
                values[j] = 1e38 if value > 1e38 else -1e38 if value < -1e38 else value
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
        cdef bytearray word = bytearray(n)
        cdef uint8_t* bits = <uint8_t*><char*>word
        with nogil:
            self.decoder.decode(frames, out, dereference(watch.native))
            unpack_words(out.words, 1, n, bits)
        return from_buffer(word, UINT8), BOOLS[converged], as_int32(iterations), as_int32(path)


cdef object FLOAT64 = np.dtype(float), UINT8 = np.dtype(np.uint8), from_buffer = np.frombuffer
cdef tuple BOOLS = (np.False_, np.True_), SMALL = tuple(np.arange(256, dtype=np.int32))


cdef as_int32(int32_t value):
    return SMALL[value] if 0 <= value < 256 else np.int32(value)


cdef as_float32(values):
    if values.dtype == np.float32 and values.flags.c_contiguous and values.flags.aligned:
        return values
    with np.errstate(over="ignore"):  # what overflows is certain either way
        return np.array(values, np.float32, order="C")
