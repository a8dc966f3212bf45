# Decoding over GF(q). Shapes, indices and elements are checked here, once, for the C++ side.

cdef extern from "fields/fields.hpp" namespace "gaut" nogil:
    cppclass NativeField "gaut::Field":
        const int p, q, degree
        NativeField(int, int, int, const uint8_t*) except +

    cppclass FieldRows:
        int columns
        vector[int32_t] start, index
        vector[uint8_t] value
        int rows()

    cppclass FieldBpOptions:
        int iterations
        bint layered, early_stop
        vector[float] memory
        vector[uint8_t] syndrome

    Decoder* new_field_bp(const NativeField&, const FieldRows&, const FieldBpOptions&) except +
    NativeTransform* new_field_transform(const NativeField&, const FieldRows&, const vector[float]&,
                                         const FieldRows&) except +
    NativeJudge* new_field_judge(const NativeField&, const FieldRows&) except +
    Decoder* new_field_osd(const NativeField&, const FieldRows&, int, bint, const Decoder*) except +

cdef extern from "fields/likelihoods.hpp" namespace "gaut" nogil:
    void likelihoods_of_bits(const float*, size_t, int, float*) except +
    size_t block_of_symbols(int)

cdef extern from "fields/link.hpp" namespace "gaut" nogil:
    cppclass NativeFieldLink "gaut::FieldLink":
        NativeFieldLink(const NativeField&, const FieldRows&, const uint8_t*, const uint8_t*) except +
        void transmit(const Noise&, uint64_t, size_t, uint64_t*, float*) except +
        Counts simulate(const Decoder&, const Noise&, uint64_t, uint64_t, NativeWatch&) except +


cdef class Field:
    """The field of ``p ** degree`` elements with this multiplication table."""
    cdef NativeField* native

    def __cinit__(self, p, degree, const uint8_t[:, ::1] products not None):
        q = p ** degree
        require(2 <= p and 3 <= q <= 256 and products.shape[0] == q and products.shape[1] == q
                and np.max(products) < q, "the multiplication table is malformed")
        self.native = new NativeField(p, q, degree, &products[0, 0])

    def __dealloc__(self):
        del self.native

    cdef int symbols(self, Engine engine) except -1:
        """The length of the code that an engine over this field decodes."""
        require(engine.decoder != NULL, "an Engine comes from one of the functions named so")
        cdef int n = engine.decoder.length() // self.native.q
        require(engine.decoder.length() == n * self.native.q and engine.decoder.word_bits() == 8 * n,
                "the decoder is for another field")
        return n

    def decode(self, Engine engine not None, received, bint posterior=False, check=None):
        """Like ``Engine.decode``, for log-likelihoods (frames, n, q) or the LLRs of bits (frames, n m)."""
        cdef int n = self.symbols(engine), q = self.native.q, degree = self.native.degree
        cdef bint of_bits = self.native.p == 2 and received.shape[1:] == (n * degree,)
        require(of_bits or received.shape[1:] == (n, q),
                f"the log-likelihoods must have shape (frames, {n}, {q})")
        require(engine.has_posterior or not posterior, "only plain BP has a posterior")
        cdef size_t count = received.shape[0], block = block_of_symbols(n * q), first = 0
        arrays = (np.empty((count, limbs_for(8 * n)), np.uint64), np.empty(count, np.uint8),
                  np.empty(count, np.int32), np.empty(count, np.int32),
                  np.empty((count if posterior else 0, n, q), np.float32))
        cdef uint64_t[:, ::1] words = arrays[0]
        cdef uint8_t[::1] converged = arrays[1]
        cdef int32_t[::1] iterations = arrays[2], path = arrays[3]
        cdef float[:, :, ::1] beliefs = arrays[4]
        cdef float[::1] expanded = np.empty(of_bits * min(block, count) * n * q + kFloats, np.float32)
        cdef const float[::1] values
        cdef Frames frames
        cdef Decisions out
        cdef Effort effort
        out.effort = &effort
        cdef Watch watch = Watch(check)
        while first < count:
            values = as_float32(received[first:first + block]).reshape(-1)
            frames.llr, frames.count, frames.n = &values[0], min(block, count - first), n * q
            out.words, out.converged = &words[first, 0], &converged[first]
            out.iterations, out.path = &iterations[first], &path[first]
            out.posterior = &beliefs[first, 0, 0] if posterior else NULL
            with nogil:
                if of_bits:
                    likelihoods_of_bits(frames.llr, frames.count * n, degree, &expanded[0])
                    frames.llr = &expanded[0]
                engine.decoder.decode(frames, out, dereference(watch.native))
            first += block
        return (symbols_in(arrays[0], n), arrays[1].view(bool), arrays[2], arrays[3],
                arrays[4] if posterior else None)


cdef symbols_in(words, int n):
    return np.ascontiguousarray(words.view(np.uint8)[:, :n])


cdef class FieldMatrix:
    """A CSR matrix whose entries are integer representations. What is made of it keeps it, and its field."""
    cdef Field field
    cdef FieldRows rows

    def __cinit__(self, Field field not None, matrix):
        cdef SparseRows places = sparse_rows(matrix)
        values = np.asarray(matrix.data)
        require(0 < places.columns < 1 << 22 and len(values) == <int>places.index.size()
                and ((0 < values) & (values < field.native.q)).all(), "a matrix over a field is malformed")
        self.field = field
        self.rows.columns, self.rows.start, self.rows.index = places.columns, places.start, places.index
        self.rows.value = values.tolist()

    def bp_engine(self, options, memory=None, syndrome=None):
        """Compile sum-product on these checks, the last of which have a syndrome."""
        cdef FieldBpOptions own
        require(options.iterations >= 0, "an option of BP is out of range")
        own.iterations, own.early_stop = options.iterations, options.early_stop
        own.layered = options.schedule == "layered"
        if memory is not None:
            require(len(memory) == self.rows.columns and (np.abs(memory) <= 1).all(),
                    "the memory has the wrong length or size")
            own.memory = memory.tolist()
        sides = [] if syndrome is None else syndrome.tolist()
        require(len(sides) <= self.rows.rows() and max(sides, default=0) < self.field.native.q,
                "the syndrome is malformed")
        own.syndrome = [0] * (self.rows.rows() - len(sides)) + sides
        cdef Engine engine = Engine()
        engine.decoder = new_field_bp(dereference(self.field.native), self.rows, own)
        engine.parts, engine.has_posterior = self, True
        return engine

    def osd_engine(self, *, int order, bint prune, Engine of_bits):
        """Compile OSD for these checks, which must be independent. ``of_bits`` decodes the binary image."""
        cdef Decoder* binary = NULL
        require(order >= 0, "OSD needs an order")
        if of_bits is not None:
            binary = of_bits.decoder
            require(binary != NULL and self.field.native.p == 2 and binary.word_bits() == binary.length()
                    and binary.length() == self.rows.columns * self.field.native.degree,
                    "the decoder of the binary image is for another length")
        cdef Engine engine = Engine()
        engine.decoder = new_field_osd(dereference(self.field.native), self.rows, order, prune, binary)
        engine.parts = self, of_bits
        return engine

    def judge(self):
        """The judge of the code with these checks."""
        cdef FieldJudge judge = FieldJudge()
        judge.field, judge.native = self.field, new_field_judge(dereference(self.field.native), self.rows)
        return judge

    def transform(self, gains, FieldMatrix way_back not None):
        """The distributions of these rows' sums, each to the power of its gain; and a way back."""
        require(way_back.field is self.field and way_back.rows.rows() == self.rows.columns
                and way_back.rows.columns == self.rows.rows(), "a way back has the wrong shape")
        require(len(gains) == self.rows.rows() and np.isfinite(gains).all(), "the gains are malformed")
        cdef vector[float] factors = gains.tolist()
        cdef FieldTransform transform = FieldTransform()
        transform.field = self.field
        transform.inputs = self.rows.columns * self.field.native.q
        transform.outputs = self.rows.rows() * self.field.native.q
        transform.native = new_field_transform(dereference(self.field.native), self.rows, factors,
                                               way_back.rows)
        return transform


cdef class FieldJudge(Judge):
    cdef Field field


cdef class FieldTransform(Transform):
    cdef Field field


cdef class FieldLink:
    """Like ``Link``. Row j of ``encoder`` gives symbol j of a word from its message."""
    cdef NativeFieldLink* link
    cdef Field field
    cdef int n

    def __cinit__(self, FieldMatrix encoder not None, const uint8_t[::1] sent, const uint8_t[::1] counted):
        self.field, self.n = encoder.field, encoder.rows.rows()
        require(self.n and sent.shape[0] == self.n and counted.shape[0] == self.n,
                "the positions are for another length")
        self.link = new NativeFieldLink(dereference(self.field.native), encoder.rows, &sent[0], &counted[0])

    def __dealloc__(self):
        del self.link

    def transmit(self, noise, uint64_t first, size_t count):
        """Return the words and the log-likelihoods of ``count`` frames from number ``first`` on."""
        cdef Noise converted = noise_of(noise)
        cdef size_t q = self.field.native.q, size = count * self.n * q
        arrays = np.empty((count + 1, limbs_for(8 * self.n)), np.uint64), np.empty(size + kFloats, np.float32)
        cdef uint64_t[:, ::1] words = arrays[0]
        cdef float[::1] frames = arrays[1]
        with nogil:
            self.link.transmit(converted, first, count, &words[0, 0], &frames[0])
        return symbols_in(arrays[0][:count], self.n), arrays[1][:size].reshape(count, self.n, q)

    def simulate(self, Engine engine not None, noise, uint64_t first, uint64_t count, check=None):
        """Return the frame, bit, undetected and ML errors, the iterations, the paths run and the work."""
        require(self.field.symbols(engine) == self.n, "the decoder is for another length")
        cdef Noise converted = noise_of(noise)
        cdef Counts counts
        cdef Watch watch = Watch(check)
        with nogil:
            counts = self.link.simulate(dereference(engine.decoder), converted, first, count,
                                        dereference(watch.native))
        return as_tuple(counts)
