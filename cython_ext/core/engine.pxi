# What every compiled decoder looks like from Python.
#
# `decode` converts a batch to float32 and decodes it one block at a time, so that the copy stays small.
# `decode_frame` serves a single frame, on which the Python around the kernel takes most of the time.
from libcpp.cast cimport dynamic_cast

cdef extern from "core/frames.hpp" namespace "gaut" nogil:
    size_t block_frames(int)

    cppclass Frames:
        const float* llr
        size_t count
        int n

    cppclass Effort:
        int64_t paths
        int64_t work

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

cdef extern from "core/lists.hpp" namespace "gaut" nogil:
    void list_bits(const Decoder&, const Frames&, size_t, uint64_t*, int32_t*, NativeWatch&) except +
    void max_log_of_bits(const Decoder&, const Frames&, const Decisions&, NativeWatch&) except +

    cppclass LaneDecoder(Decoder):
        pass

ctypedef LaneDecoder* LaneDecoderPointer


# These are looked up or made once, which saves time on each single frame.
cdef object FLOAT32 = np.dtype(np.float32)
cdef object FLOAT64 = np.dtype(float)
cdef object UINT8 = np.dtype(np.uint8)
cdef object empty_array = np.empty
cdef tuple NUMPY_BOOLS = (np.False_, np.True_)
cdef tuple SMALL_INT32S = tuple(np.arange(256, dtype=np.int32))


cdef class Engine:
    """A compiled decoder. Threads may share it."""
    cdef Decoder* decoder
    cdef bint has_posterior  # of its own; any other decoder gets that of its list
    cdef object parts  # what the decoder refers to

    def __dealloc__(self):
        del self.decoder

    cdef bint streams(self):
        """Whether its working memory is the same for any number of frames."""
        return dynamic_cast[LaneDecoderPointer](self.decoder) != NULL

    cdef int binary_length(self) except -1:
        require(self.decoder != NULL, "an Engine comes from one of the functions named so")
        cdef int n = self.decoder.length()
        require(self.decoder.word_bits() == n, "the decoder is not binary")
        return n

    def decode(self, llr, bint posterior=False, check=None):
        """Return words, converged, iterations, path and posterior for LLRs of shape (frames, n)."""
        cdef int n = self.binary_length()
        require(llr.ndim == 2 and llr.shape[1] == n, f"the LLRs must have shape (frames, {n})")
        cdef size_t count = llr.shape[0]
        cdef size_t block = block_frames(n)
        if llr.dtype is FLOAT32 and llr.flags.c_contiguous and self.streams():
            block *= 8  # nothing is copied, and at the end of each block the lanes run dry

        word_array = np.empty((count, n), np.uint8)
        converged_array = np.empty(count, np.uint8)
        iteration_array = np.empty(count, np.int32)
        path_array = np.empty(count, np.int32)
        posterior_array = None
        if posterior:
            posterior_array = np.empty((count, n), np.float32)
        cdef uint8_t[:, ::1] words = word_array
        cdef uint8_t[::1] converged = converged_array
        cdef int32_t[::1] iterations = iteration_array
        cdef int32_t[::1] path = path_array
        cdef float[:, ::1] totals = posterior_array
        cdef uint64_t[::1] packed = np.empty(min(block, count) * limbs_for(n), np.uint64)

        cdef const float[:, ::1] values
        cdef Frames frames
        frames.n = n
        cdef Effort effort
        cdef Decisions out
        out.posterior = NULL
        out.effort = &effort
        cdef Watch watch = Watch(check)
        cdef size_t first = 0
        while first < count:
            values = as_float32(llr[first:first + block])
            frames.llr = &values[0, 0]
            frames.count = values.shape[0]
            out.words = &packed[0]
            out.converged = &converged[first]
            out.iterations = &iterations[first]
            out.path = &path[first]
            if posterior:
                out.posterior = &totals[first, 0]
            with nogil:
                if posterior and not self.has_posterior:
                    max_log_of_bits(dereference(self.decoder), frames, out, dereference(watch.native))
                else:
                    self.decoder.decode(frames, out, dereference(watch.native))
                unpack_words(out.words, frames.count, n, &words[first, 0])
            first += block
        return word_array, converged_array.view(bool), iteration_array, path_array, posterior_array

    def decode_list(self, llr, Py_ssize_t size, check=None):
        """Return up to ``size`` packed code words a frame, the likeliest first, and their number."""
        cdef int n = self.binary_length()
        require(llr.ndim == 2 and llr.shape[1] == n, f"the LLRs must have shape (frames, {n})")
        require(size > 0, "a list needs room for a word")
        cdef size_t count = llr.shape[0]
        cdef size_t block = block_frames(n)
        word_array = np.zeros((count, size, limbs_for(n)), np.uint64)
        count_array = np.empty(count, np.int32)
        cdef uint64_t[:, :, ::1] words = word_array
        cdef int32_t[::1] counts = count_array

        cdef const float[:, ::1] values
        cdef Frames frames
        frames.n = n
        cdef Watch watch = Watch(check)
        cdef size_t first = 0
        while first < count:
            values = as_float32(llr[first:first + block])
            frames.llr = &values[0, 0]
            frames.count = values.shape[0]
            with nogil:
                list_bits(dereference(self.decoder), frames, size, &words[first, 0, 0], &counts[first],
                          dereference(watch.native))
            first += block
        return word_array, count_array

    def decode_frame(self, llr, check=None):
        """Return word, converged, iterations and path for one frame, in a fraction of ``decode``'s time."""
        cdef int n = self.binary_length()
        cdef vector[float] values = vector[float](n)
        read_frame(llr, values.data(), n)
        cdef Frames frames
        frames.llr = values.data()
        frames.count = 1
        frames.n = n

        cdef vector[uint64_t] packed = vector[uint64_t](limbs_for(n))
        cdef uint8_t converged
        cdef int32_t iterations
        cdef int32_t path
        cdef Effort effort
        cdef Decisions out
        out.words = packed.data()
        out.converged = &converged
        out.iterations = &iterations
        out.path = &path
        out.posterior = NULL
        out.effort = &effort
        cdef Watch watch = Watch(check)
        with nogil:
            self.decoder.decode(frames, out, dereference(watch.native))

        word = empty_array(n, UINT8)
        cdef Py_buffer view
        PyObject_GetBuffer(word, &view, PyBUF_WRITABLE)
        unpack_words(out.words, 1, n, <uint8_t*>view.buf)
        PyBuffer_Release(&view)
        return word, NUMPY_BOOLS[converged], as_int32(iterations), as_int32(path)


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
                if value > 1e38:  # beyond the range of float32; a NaN must stay one
                    value = 1e38
                elif value < -1e38:
                    value = -1e38
                values[j] = value
    finally:
        PyBuffer_Release(&view)


cdef as_int32(int32_t value):
    if 0 <= value < 256:
        return SMALL_INT32S[value]
    return np.int32(value)


cdef as_float32(values):
    if values.dtype == np.float32 and values.flags.c_contiguous and values.flags.aligned:
        return values
    with np.errstate(over="ignore"):  # what overflows is certain either way
        return np.array(values, np.float32, order="C")
