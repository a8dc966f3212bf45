# The Monte Carlo chain.

cdef extern from "chain/encoder.hpp" namespace "gaut" nogil:
    cppclass NativeEncoder "gaut::Encoder":
        const int k, n
        void encode(const uint64_t*, size_t, uint64_t*) except +

    cppclass DenseEncoder(NativeEncoder):
        DenseEncoder(const uint64_t*, int, int) except +

    cppclass SparseEncoder(NativeEncoder):
        SparseEncoder(vector[int32_t], SparseRows, vector[int32_t], vector[int32_t], const uint64_t*) except +

cdef extern from "chain/link.hpp" namespace "gaut" nogil:
    cppclass Key:
        uint32_t& operator[](size_t)

    cppclass Noise:
        Key key
        float sigma, gain
        bint hard

    cppclass Counts:
        int64_t frame_errors, bit_errors, undetected_errors, ml_errors, iterations
        Effort effort

    cppclass NativeLink "gaut::Link":
        NativeLink(const NativeEncoder&, const uint8_t*, const uint8_t*) except +
        void transmit(const Noise&, uint64_t, size_t, uint64_t*, float*) except +
        Counts simulate(const Decoder&, const Noise&, uint64_t, uint64_t, NativeWatch&) except +

    void to_gaussians(uint32_t*, size_t)


cdef Noise noise_of(noise) except *:
    cdef Noise converted
    cdef int i
    for i in range(4):
        converted.key[i] = <uint32_t>noise.key[i]
    converted.sigma, converted.gain, converted.hard = noise.sigma, noise.gain, noise.hard
    return converted


cdef as_tuple(Counts counts):
    return (counts.frame_errors, counts.bit_errors, counts.undetected_errors, counts.ml_errors,
            counts.iterations, counts.effort.paths, counts.effort.work)


cdef class Encoder:
    """Encodes by the packed rows of a generator matrix, or by the parts of a ``SparseGenerator``."""
    cdef NativeEncoder* native

    def __cinit__(self, generator, int n):
        cdef const uint64_t[:, ::1] rows
        if isinstance(generator, np.ndarray):
            rows = generator
            require(rows.shape[0] and n > 0 and rows.shape[1] == limbs_for(n),
                    "the generator matrix has the wrong shape")
            self.native = new DenseEncoder(&rows[0, 0], rows.shape[0], n)
            return
        rows, gap = generator.inverse, len(generator.gap)
        require(len(generator.information) and generator.steps.shape == (len(generator.targets), n)
                and rows.shape[0] == gap and rows.shape[1] == max(1, limbs_for(gap)),
                "the parts of the generator do not fit together")
        self.native = new SparseEncoder(
            indices_below(generator.information, n), sparse_rows(generator.steps),
            indices_below(generator.targets, n + gap), indices_below(generator.gap, n),
            &rows[0, 0] if gap else NULL)

    def __dealloc__(self):
        del self.native

    def encode(self, const uint64_t[:, ::1] messages):
        """Return the packed words of these packed messages."""
        cdef int k = self.native.k
        require(messages.shape[1] == limbs_for(k)
                and not (k % 64 and (np.asarray(messages)[:, k // 64] >> np.uint64(k % 64)).any()),
                "the messages have the wrong length")
        cdef uint64_t[:, ::1] words = np.empty((messages.shape[0], limbs_for(self.native.n)), np.uint64)
        if messages.shape[0]:
            with nogil:
                self.native.encode(&messages[0, 0], messages.shape[0], &words[0, 0])
        return np.asarray(words)


cdef class Link:
    """
    Sends random words of the code with this generator, which is as for ``Encoder``.

    ``sent`` is 0 where punctured, and ``counted`` is 0 where an error does not count.
    """
    cdef NativeLink* link
    cdef Encoder encoder
    cdef int n

    def __cinit__(self, generator, const uint8_t[::1] sent, const uint8_t[::1] counted=None):
        self.n = sent.shape[0]
        self.encoder = Encoder(generator, self.n)
        if counted is None:
            counted = np.ones(self.n, np.uint8)
        require(counted.shape[0] == self.n, "the counted positions are for another length")
        self.link = new NativeLink(dereference(self.encoder.native), &sent[0], &counted[0])

    def __dealloc__(self):
        del self.link

    def transmit(self, noise, uint64_t first, size_t count):
        """Return the words and the LLRs of ``count`` frames from number ``first`` on."""
        cdef Noise converted = noise_of(noise)
        cdef size_t size = count * self.n
        arrays = np.empty(size + 1, np.uint8), np.empty(size + kFloats, np.float32)
        cdef uint8_t[::1] words = arrays[0]
        cdef float[::1] llr = arrays[1]
        cdef uint64_t[::1] packed = np.empty(count * limbs_for(self.n) + 1, np.uint64)
        with nogil:
            self.link.transmit(converted, first, count, &packed[0], &llr[0])
            unpack_words(&packed[0], count, self.n, &words[0])
        return arrays[0][:size].reshape(count, self.n), arrays[1][:size].reshape(count, self.n)

    def simulate(self, Engine engine not None, noise, uint64_t first, uint64_t count, check=None):
        """Return the frame, bit, undetected and ML errors, the iterations, the paths run and the work."""
        require(engine.decoder != NULL and engine.decoder.length() == self.n,
                "the decoder is for another length")
        cdef Noise converted = noise_of(noise)
        cdef Counts counts
        cdef Watch watch = Watch(check)
        with nogil:
            counts = self.link.simulate(dereference(engine.decoder), converted, first, count,
                                        dereference(watch.native))
        return as_tuple(counts)


def gaussians_from_words(words):
    """The noise that the chain makes of these random words; in each 16, words i and i + 8 are a pair."""
    cdef size_t count = np.size(words)
    require(count and count % 16 == 0, "the words must come in sixteens")
    copy = np.concatenate([np.array(words, np.uint32).ravel(), np.zeros(16, np.uint32)])
    cdef uint32_t[::1] view = copy
    to_gaussians(&view[0], count)
    return copy[:count].view(np.float32)
