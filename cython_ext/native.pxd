# The C++ side, as Cython sees it.
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

ctypedef int (*Poll)(void*) except -1 nogil

cdef extern from "watch.hpp" namespace "gaut" nogil:
    cppclass Watch:
        Watch(Poll, void*)

cdef extern from "frames.hpp" namespace "gaut" nogil:
    const int kFloats
    bint has_avx2 "gaut::cpu_has_avx2"()
    int limbs_for(int)
    size_t block_frames(int)
    void unpack_words(const uint64_t*, size_t, int, uint8_t*)

    cppclass LinearMap:
        LinearMap()
        LinearMap(const uint64_t*, int, int) except +

    cppclass Frames:
        const float* llr
        size_t count
        int n

    cppclass Decisions:
        uint64_t* words
        uint8_t* converged
        int32_t* iterations
        int32_t* path
        float* posterior

    cppclass Decoder:
        int length()
        void decode(const Frames&, const Decisions&, Watch&) except +

cdef extern from "ensemble.hpp" namespace "gaut" nogil:
    cppclass SparseRows:
        int columns
        vector[int32_t] start, index
        int rows()

    cppclass BpOptions:
        int iterations
        bint sum_product, layered, int16, early_stop
        float scale, offset

    cppclass Ensemble(Decoder):
        Ensemble(const BpOptions&, bint) except +
        void add_graph(const SparseRows&) except +
        void add_path(int, const SparseRows*, const LinearMap*) except +

cdef extern from "osd.hpp" namespace "gaut" nogil:
    cppclass Osd(Decoder):
        Osd(const uint64_t*, int, int, int, bint) except +

cdef extern from "link.hpp" namespace "gaut" nogil:
    cppclass Key:
        uint32_t& operator[](size_t)

    cppclass Noise:
        Key key
        float sigma, gain
        bint hard

    cppclass Counts:
        int64_t frame_errors, bit_errors, undetected_errors, ml_errors, iterations

    cppclass Link:
        Link(const uint64_t*, int, int, const uint8_t*) except +
        void transmit(const Noise&, uint64_t, size_t, uint64_t*, float*) except +
        Counts simulate(const Decoder&, const Noise&, uint64_t, uint64_t, Watch&) except +

    void to_gaussians(uint32_t*, size_t)

cdef extern from "words.hpp" namespace "gaut" nogil:
    vector[int32_t] row_reduce(uint64_t*, int, int, const int32_t*, int, Watch&) except +
    vector[uint64_t] light_sums(const uint64_t*, int, int, int, int, size_t, Watch&) except +
