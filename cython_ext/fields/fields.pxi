# Decoding over GF(q), for q from 3 to 256.
#
# A Field holds the tables of the arithmetic, and decodes batches with any engine over it. A FieldMatrix is a
# sparse matrix over a Field. The engines, judges and transforms are made from such a matrix.

cdef extern from "fields/fields.hpp" namespace "gaut" nogil:
    cppclass NativeField "gaut::Field":
        const int p, q, degree
        NativeField(int, int, int, const uint8_t*) except +

    cppclass FieldRows:
        int columns
        vector[int32_t] start, index
        vector[uint8_t] value
        int rows()
        void apply(const NativeField&, const uint8_t*, uint8_t*)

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

cdef extern from "fields/lists.hpp" namespace "gaut" nogil:
    void list_symbols(const Decoder&, const Frames&, int, size_t, uint64_t*, int32_t*, NativeWatch&) except +
    void max_log_of_symbols(const Decoder&, const Frames&, int, const Decisions&, NativeWatch&) except +

cdef extern from "fields/link.hpp" namespace "gaut" nogil:
    NativeLink* new_field_link(const NativeField&, const FieldRows&, Positions, const FieldRows*) except +
    void send_words(const Noise&, const NativeField*, int, size_t, const uint64_t*, float*) except +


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

    cdef int code_length(self, Engine engine) except -1:
        """The length of the code that an engine over this field decodes."""
        require(engine.decoder != NULL, "an Engine comes from one of the functions named so")
        cdef int n = engine.decoder.length() // self.native.q
        require(engine.decoder.length() == n * self.native.q and engine.decoder.word_bits() == 8 * n,
                "the decoder is for another field")
        return n

    def decode(self, Engine engine not None, received, bint posterior=False, check=None):
        """Like ``Engine.decode``, for log-likelihoods (frames, n, q) or the LLRs of bits (frames, n m)."""
        cdef int n = self.code_length(engine)
        cdef int q = self.native.q
        cdef int degree = self.native.degree
        cdef bint of_bits = self.native.p == 2 and received.shape[1:] == (n * degree,)
        require(of_bits or received.shape[1:] == (n, q),
                f"the log-likelihoods must have shape (frames, {n}, {q})")
        cdef size_t count = received.shape[0]
        cdef size_t block = block_of_symbols(n * q)

        word_array = np.empty((count, limbs_for(8 * n)), np.uint64)
        converged_array = np.empty(count, np.uint8)
        iteration_array = np.empty(count, np.int32)
        path_array = np.empty(count, np.int32)
        posterior_array = None
        if posterior:
            posterior_array = np.empty((count, n, q), np.float32)
        cdef uint64_t[:, ::1] words = word_array
        cdef uint8_t[::1] converged = converged_array
        cdef int32_t[::1] iterations = iteration_array
        cdef int32_t[::1] path = path_array
        cdef float[:, :, ::1] beliefs = posterior_array
        cdef float[::1] expanded = None  # the log-likelihoods that the LLRs of a block give
        if of_bits:
            expanded = np.empty(min(block, count) * n * q + kFloats, np.float32)

        cdef const float[::1] values
        cdef Frames frames
        frames.n = n * q
        cdef Effort effort
        cdef Decisions out
        out.posterior = NULL
        out.effort = &effort
        cdef Watch watch = Watch(check)
        cdef size_t first = 0
        while first < count:
            values = as_float32(received[first:first + block]).reshape(-1)
            frames.llr = &values[0]
            frames.count = min(block, count - first)
            out.words = &words[first, 0]
            out.converged = &converged[first]
            out.iterations = &iterations[first]
            out.path = &path[first]
            if posterior:
                out.posterior = &beliefs[first, 0, 0]
            with nogil:
                if of_bits:
                    likelihoods_of_bits(frames.llr, frames.count * n, degree, &expanded[0])
                    frames.llr = &expanded[0]
                if posterior and not engine.has_posterior:
                    max_log_of_symbols(dereference(engine.decoder), frames, q, out, dereference(watch.native))
                else:
                    engine.decoder.decode(frames, out, dereference(watch.native))
            first += block
        symbols = np.ascontiguousarray(word_array.view(np.uint8)[:, :n])
        return symbols, converged_array.view(bool), iteration_array, path_array, posterior_array

    def decode_list(self, Engine engine not None, log_p, Py_ssize_t size, check=None):
        """Like ``Engine.decode_list``, for log-likelihoods (frames, n, q). The words have a byte a symbol."""
        cdef int n = self.code_length(engine)
        cdef int q = self.native.q
        require(log_p.shape[1:] == (n, q), f"the log-likelihoods must have shape (frames, {n}, {q})")
        require(size > 0, "a list needs room for a word")
        cdef size_t count = log_p.shape[0]
        cdef size_t block = block_of_symbols(n * q)
        word_array = np.zeros((count, size, limbs_for(8 * n)), np.uint64)
        count_array = np.empty(count, np.int32)
        cdef uint64_t[:, :, ::1] words = word_array
        cdef int32_t[::1] counts = count_array

        cdef const float[::1] values
        cdef Frames frames
        frames.n = n * q
        cdef Watch watch = Watch(check)
        cdef size_t first = 0
        while first < count:
            values = as_float32(log_p[first:first + block]).reshape(-1)
            frames.llr = &values[0]
            frames.count = min(block, count - first)
            with nogil:
                list_symbols(dereference(engine.decoder), frames, q, size, &words[first, 0, 0],
                             &counts[first], dereference(watch.native))
            first += block
        return np.ascontiguousarray(word_array.view(np.uint8)[:, :, :n]), count_array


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
        self.rows.columns = places.columns
        self.rows.start = places.start
        self.rows.index = places.index
        self.rows.value = values.tolist()

    def bp_engine(self, options, memory=None, syndrome=None):
        """Compile sum-product on these checks, the last of which have a syndrome."""
        cdef FieldBpOptions own
        require(options.iterations >= 0, "an option of BP is out of range")
        own.iterations = options.iterations
        own.early_stop = options.early_stop
        own.layered = options.schedule == "layered"
        if memory is not None:
            require(len(memory) == self.rows.columns and (np.abs(memory) <= 1).all(),
                    "the memory has the wrong length or size")
            own.memory = memory.tolist()
        sides = []
        if syndrome is not None:
            sides = syndrome.tolist()
        require(len(sides) <= self.rows.rows() and max(sides, default=0) < self.field.native.q,
                "the syndrome is malformed")
        own.syndrome = [0] * (self.rows.rows() - len(sides)) + sides
        cdef Engine engine = Engine()
        engine.decoder = new_field_bp(dereference(self.field.native), self.rows, own)
        engine.parts = self
        engine.has_posterior = True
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

    def apply(self, const uint8_t[:, ::1] vectors not None):
        """Return this matrix times each row of ``vectors``."""
        require(vectors.shape[1] == self.rows.columns and self.rows.rows()
                and np.max(vectors, initial=0) < self.field.native.q, "the vectors do not fit the matrix")
        cdef uint8_t[:, ::1] images = np.empty((vectors.shape[0], self.rows.rows()), np.uint8)
        cdef Py_ssize_t i
        with nogil:
            for i in range(vectors.shape[0]):
                self.rows.apply(dereference(self.field.native), &vectors[i, 0], &images[i, 0])
        return np.asarray(images)

    def judge(self):
        """The judge of the code with these checks."""
        cdef FieldJudge judge = FieldJudge()
        judge.field = self.field
        judge.native = new_field_judge(dereference(self.field.native), self.rows)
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
    cdef Field field  # kept alive for the C++ object


cdef class FieldTransform(Transform):
    cdef Field field  # kept alive for the C++ object


def field_link(FieldMatrix encoder not None, sent, counted=None, repeated=(), FieldMatrix message_of=None):
    """Like ``binary_link``. Row j of ``encoder`` gives symbol j of a word from its message."""
    cdef Positions positions = positions_of(sent, counted, repeated, encoder.rows.rows())
    cdef Link link = Link()
    cdef const FieldRows* reader = NULL
    if message_of is not None:
        require(message_of.rows.rows() == encoder.rows.columns and message_of.rows.columns == len(sent)
                and message_of.field.native.q == encoder.field.native.q, "the messages are of another code")
        reader = &message_of.rows
    link.parts = encoder.field, message_of
    link.link = new_field_link(dereference(encoder.field.native), encoder.rows, positions, reader)
    return link


def send(noise, words, Field field=None):
    """Return the LLRs of any binary words on a channel, or over a field their log-likelihoods."""
    cdef const NativeField* native = NULL
    cdef int q = 2
    cdef int position_bits = 1
    cdef int position_floats = 1
    if field is not None:
        native = field.native
        q = native.q
        position_bits = 8
        position_floats = q
    require(words.dtype == np.uint8 and words.ndim == 2 and 0 < words.shape[1] < 1 << 22
            and words.max(initial=0) < q, "the words are malformed")
    cdef size_t count = words.shape[0]
    cdef int n = words.shape[1]
    cdef size_t size = count * n * position_floats
    cdef Noise converted = noise_of(noise)
    cdef const uint64_t[:, ::1] packed = packed_words(words, position_bits)
    cdef float[::1] received = np.empty(size + kFloats, np.float32)
    with nogil:
        send_words(converted, native, n, count, &packed[0, 0], &received[0])
    if field is None:
        return np.asarray(received)[:size].reshape(count, n)
    return np.asarray(received)[:size].reshape(count, n, q)
