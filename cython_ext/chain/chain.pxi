# The Monte Carlo chain. A Link draws random code words, sends them over a channel, and counts the errors of
# an engine on them. The arrays here have one spare row, so that even an empty batch has an address.
from libcpp.string cimport string

cdef extern from "chain/encoder.hpp" namespace "gaut" nogil:
    cppclass NativeEncoder "gaut::Encoder":
        const int k, n
        void encode(const uint64_t*, size_t, uint64_t*) except +

    cppclass DenseEncoder(NativeEncoder):
        DenseEncoder(const uint64_t*, int, int) except +

    cppclass SparseEncoder(NativeEncoder):
        SparseEncoder(vector[int32_t], SparseRows, vector[int32_t], vector[int32_t], const uint64_t*) except +

cdef extern from "channels/channel.hpp" namespace "gaut" nogil:
    cppclass Key:
        uint32_t& operator[](size_t)

    cppclass Noise:
        Key key
        string channel
        vector[double] parameters

    void to_gaussians(uint32_t*, size_t)

cdef extern from "chain/link.hpp" namespace "gaut" nogil:
    cppclass Counts:
        int64_t frame_errors, bit_errors, undetected_errors, ml_errors, iterations
        Effort effort

    cppclass Positions:
        vector[int32_t] punctured, repeated
        vector[uint8_t] counted

    cppclass NativeLink "gaut::Link":
        const int n, position_bits, position_floats
        void draw_words(const Key&, uint64_t, size_t, uint64_t*) except +
        void transmit(const Noise&, uint64_t, size_t, uint64_t*, float*) except +
        Counts count_errors(const Decoder&, const Frames&, const uint64_t*, NativeWatch&) except +
        Counts simulate(const Decoder&, const Noise&, uint64_t, uint64_t, NativeWatch&) except +

    NativeLink* new_binary_link(const NativeEncoder&, Positions, const NativeEncoder*) except +


cdef Noise noise_of(noise) except *:
    cdef Noise converted
    cdef int i
    for i in range(4):
        converted.key[i] = <uint32_t>noise.key[i]
    converted.channel = noise.channel.encode()
    converted.parameters = noise.parameters
    return converted


cdef Positions positions_of(sent, counted, repeated, int n) except *:
    cdef Positions positions
    if counted is None:
        counted = np.ones(n, np.uint8)
    require(n > 0 and len(sent) == n and len(counted) == n, "the positions are for another length")
    positions.punctured = np.flatnonzero(sent == 0).tolist()
    positions.repeated = indices_below(np.array(repeated, np.int32), n)
    positions.counted = counted.tolist()
    return positions


cdef packed_words(words, int position_bits):
    """Words of a byte a position as the kernels hold them, followed by a spare one."""
    count, n = words.shape
    octets = words
    if position_bits == 1:
        octets = np.packbits(words, axis=1, bitorder="little")
    packed = np.zeros((count + 1, 8 * limbs_for(n * position_bits)), np.uint8)
    packed[:count, :octets.shape[1]] = octets
    return packed.view(np.uint64)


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
        rows = generator.inverse
        gap = len(generator.gap)
        require(len(generator.information) and generator.steps.shape == (len(generator.targets), n)
                and rows.shape[0] == gap and rows.shape[1] == max(1, limbs_for(gap)),
                "the parts of the generator do not fit together")
        cdef const uint64_t* inverse = NULL
        if gap:
            inverse = &rows[0, 0]
        self.native = new SparseEncoder(
            indices_below(generator.information, n), sparse_rows(generator.steps),
            indices_below(generator.targets, n + gap), indices_below(generator.gap, n), inverse)

    def __dealloc__(self):
        del self.native

    def encode(self, const uint64_t[:, ::1] messages):
        """Return the packed words of these packed messages."""
        cdef int k = self.native.k
        require(messages.shape[1] == limbs_for(k) and not has_bits_past(messages, k),
                "the messages have the wrong length")
        cdef uint64_t[:, ::1] words = np.empty((messages.shape[0], limbs_for(self.native.n)), np.uint64)
        if messages.shape[0]:
            with nogil:
                self.native.encode(&messages[0, 0], messages.shape[0], &words[0, 0])
        return np.asarray(words)


cdef class Link:
    """Sends random words of a code. It comes from ``binary_link`` or ``field_link``."""
    cdef NativeLink* link
    cdef object parts  # what the link refers to

    def __dealloc__(self):
        del self.link

    cdef int length(self) except -1:
        require(self.link != NULL, "a Link comes from one of the functions named so")
        return self.link.n

    cdef tuple received_shape(self, size_t count):
        if self.link.position_bits == 1:
            return count, self.link.n
        return count, self.link.n, self.link.position_floats

    cdef unpacked(self, uint64_t[:, ::1] packed, size_t count):
        cdef int n = self.link.n
        if self.link.position_bits == 8:
            return np.ascontiguousarray(np.asarray(packed).view(np.uint8)[:count, :n])
        cdef uint8_t[:, ::1] words = np.empty((count + 1, n), np.uint8)
        with nogil:
            unpack_words(&packed[0, 0], count, n, &words[0, 0])
        return np.asarray(words)[:count]

    cdef check_engine(self, Engine engine):
        cdef int n = self.length()
        require(engine.decoder != NULL and engine.decoder.length() == n * self.link.position_floats
                and engine.decoder.word_bits() == n * self.link.position_bits,
                "the decoder is for another length or another field")

    def words(self, noise, uint64_t first, size_t count):
        """Return the words of ``count`` frames from number ``first`` on."""
        cdef int limbs = limbs_for(self.length() * self.link.position_bits)
        cdef Noise converted = noise_of(noise)
        cdef uint64_t[:, ::1] packed = np.empty((count + 1, limbs), np.uint64)
        with nogil:
            self.link.draw_words(converted.key, first, count, &packed[0, 0])
        return self.unpacked(packed, count)

    def transmit(self, noise, uint64_t first, size_t count):
        """Return those words, and their LLRs or log-likelihoods."""
        cdef int limbs = limbs_for(self.length() * self.link.position_bits)
        cdef Noise converted = noise_of(noise)
        cdef size_t size = count * self.link.n * self.link.position_floats
        cdef uint64_t[:, ::1] packed = np.empty((count + 1, limbs), np.uint64)
        cdef float[::1] received = np.empty(size + kFloats, np.float32)
        with nogil:
            self.link.transmit(converted, first, count, &packed[0, 0], &received[0])
        return self.unpacked(packed, count), np.asarray(received)[:size].reshape(self.received_shape(count))

    def simulate(self, Engine engine not None, noise, uint64_t first, uint64_t count, check=None):
        """Return the frame, bit, undetected and ML errors, the iterations, the paths run and the work."""
        self.check_engine(engine)
        cdef Noise converted = noise_of(noise)
        cdef Counts counts
        cdef Watch watch = Watch(check)
        with nogil:
            counts = self.link.simulate(dereference(engine.decoder), converted, first, count,
                                        dereference(watch.native))
        return as_tuple(counts)

    def count_errors(self, Engine engine not None, words, received, check=None):
        """Return the counts of ``simulate`` for frames that were made elsewhere."""
        self.check_engine(engine)
        require(words.dtype == np.uint8 and words.shape[1:] == (self.link.n,) and len(words)
                and received.shape == self.received_shape(len(words))
                and words.max() < max(2, self.link.position_floats), "the frames do not fit the link")
        cdef const uint64_t[:, ::1] sent = packed_words(words, self.link.position_bits)
        cdef const float[::1] values = as_float32(received).reshape(-1)
        cdef Frames frames
        frames.llr = &values[0]
        frames.count = len(words)
        frames.n = self.link.n * self.link.position_floats
        cdef Counts counts
        cdef Watch watch = Watch(check)
        with nogil:
            counts = self.link.count_errors(dereference(engine.decoder), frames, &sent[0, 0],
                                            dereference(watch.native))
        return as_tuple(counts)


def binary_link(generator, sent, counted=None, repeated=(), messages=None):
    """
    Compile the link of the code with this generator, which is as for ``Encoder``.

    ``sent`` is 0 where punctured, ``counted`` is 0 where an error does not count, and ``repeated`` lists
    the positions that are sent again. With ``messages``, bit errors count in the message, to which position
    j adds the packed row j.
    """
    cdef Encoder encoder = Encoder(generator, len(sent))
    cdef Link link = Link()
    cdef Encoder message_of = None
    cdef const NativeEncoder* reader = NULL
    if messages is not None:
        require(len(messages) == len(sent), "the messages are for another length")
        message_of = Encoder(messages, encoder.native.k)
        reader = message_of.native
    link.parts = encoder, message_of
    cdef Positions positions = positions_of(sent, counted, repeated, len(sent))
    link.link = new_binary_link(dereference(encoder.native), positions, reader)
    return link


def gaussians_from_words(words):
    """The noise that the chain makes of these random words; in each 16, words i and i + 8 are a pair."""
    cdef size_t count = np.size(words)
    require(count and count % 16 == 0, "the words must come in sixteens")
    copy = np.concatenate([np.array(words, np.uint32).ravel(), np.zeros(16, np.uint32)])
    cdef uint32_t[::1] view = copy
    to_gaussians(&view[0], count)
    return copy[:count].view(np.float32)
