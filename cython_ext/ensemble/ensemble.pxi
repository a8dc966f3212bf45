# Ensembles and series. A path is an engine with an optional transform, and a judge chooses among words.
# The transform and the judge of binary codes are made here, and those over GF(q) in fields/fields.pxi.

cdef extern from "ensemble/binary.hpp" namespace "gaut" nogil:
    cppclass LinearMap:
        LinearMap()
        LinearMap(const uint64_t*, int, int) except +

    cppclass NativeTransform "gaut::Transform":
        pass

    cppclass NativeJudge "gaut::Judge":
        int length()
        int word_bits()

    cppclass NativePreimages "gaut::Preimages":
        const NativeJudge* image
        const uint64_t* kernel
        size_t count

    ctypedef enum Soft:
        kLast "gaut::Soft::kLast"
        kSum "gaut::Soft::kSum"

    cppclass Path:
        const NativeTransform* transform
        const Decoder* decoder
        bint trusted
        NativePreimages preimages

    cppclass Stopping:
        size_t after
        int32_t within
        bint on_proof

    NativeTransform* new_transform(int, const SparseRows*, const vector[float]&, const LinearMap*) except +
    NativeJudge* new_judge(const SparseRows&) except +
    Decoder* new_ensemble(const NativeJudge&, const vector[Path]&, const Stopping&) except +
    Decoder* new_series(const NativeJudge&, const Decoder&, const Decoder&, Soft, int) except +


cdef class Transform:
    """The way from frames of ``inputs`` values to those of ``outputs``, and back for the words."""
    cdef NativeTransform* native
    cdef int inputs
    cdef int outputs
    cdef Judge image
    cdef const uint64_t[:, ::1] kernel

    def __dealloc__(self):
        del self.native

    def set_preimages(self, Judge image not None, const uint64_t[:, ::1] kernel not None):
        """For an endomorphism: the judge of its image, and the packed code words that it takes to 0."""
        require(self.image is None, "the preimages are set already")
        require(image.native != NULL and image.native.length() == self.outputs and kernel.shape[0],
                "the preimages do not fit the maps")
        self.image = image
        self.kernel = kernel


cdef class Judge:
    """Knows the code, and which words the channel favours."""
    cdef NativeJudge* native

    def __dealloc__(self):
        del self.native


def binary_transform(int n, preprocessing, gains, const uint64_t[:, ::1] way_back):
    """Box-plus over the rows of a CSR matrix, and gains. Row j of ``way_back`` is the image of variable j."""
    cdef SparseRows rows
    cdef LinearMap back
    cdef vector[float] factors
    cdef Transform transform = Transform()
    transform.inputs = n
    transform.outputs = n
    require((preprocessing is None) == (way_back is None), "a preprocessing and a way back go together")
    if preprocessing is not None:
        rows = sparse_rows(preprocessing)
        transform.outputs = rows.rows()
        require(rows.rows() > 0 and rows.columns == n, "a preprocessing has the wrong shape")
        require(way_back.shape[0] == rows.rows() and way_back.shape[1] == limbs_for(n),
                "a way back has the wrong shape")
        require(not has_bits_past(way_back, n), "a way back leads past the length")
        back = LinearMap(&way_back[0, 0], rows.rows(), way_back.shape[1])
    if gains is not None:
        require(len(gains) == transform.outputs and np.isfinite(gains).all(), "the gains are malformed")
        factors = gains.tolist()
    if preprocessing is None:
        transform.native = new_transform(n, NULL, factors, NULL)
    else:
        transform.native = new_transform(n, &rows, factors, &back)
    return transform


def binary_judge(checks):
    """The judge of the code with this CSR matrix."""
    require(checks.shape[1], "a code needs a position")
    cdef Judge judge = Judge()
    judge.native = new_judge(sparse_rows(checks))
    return judge


cdef Path native_path(Transform transform, Engine engine, bint trusted, Judge judge) except *:
    """A path for the code of this judge."""
    cdef int length = judge.native.length()
    cdef int word_bits = judge.native.word_bits()
    require(engine is not None and engine.decoder != NULL, "a path needs an engine")
    cdef Path path
    path.transform = NULL
    path.preimages.image = NULL
    path.preimages.count = 0
    if transform is not None:
        require(transform.inputs == length, "the parts of a path differ in length")
        length = transform.outputs
        path.transform = transform.native
    if transform is not None and transform.image is not None:
        require(transform.kernel.shape[1] == limbs_for(word_bits)
                and not has_bits_past(transform.kernel, word_bits), "the preimages do not fit the code")
        path.preimages.image = transform.image.native
        path.preimages.kernel = &transform.kernel[0, 0]
        path.preimages.count = transform.kernel.shape[0]
    require(engine.decoder.length() == length, "the parts of a path differ in length")
    path.decoder = engine.decoder
    path.trusted = trusted
    return path


def ensemble_engine(Judge judge not None, paths, *, bint skip_paths=False, stop_after=None, stop_within=None):
    """Compile an ensemble. A path is a transform or None, an engine, and whether to trust its verdict."""
    paths = tuple(paths)
    require(judge.native != NULL and len(paths), "an ensemble needs a judge and a path")
    cdef vector[Path] native_paths
    for transform, component, trusted in paths:
        native_paths.push_back(native_path(transform, component, trusted, judge))

    cdef Stopping stopping
    stopping.after = stop_after or len(paths)
    stopping.within = 2**31 - 1
    if stop_within is not None:
        stopping.within = stop_within
    stopping.on_proof = skip_paths

    cdef Engine engine = Engine()
    engine.decoder = new_ensemble(dereference(judge.native), native_paths, stopping)
    engine.parts = judge, paths
    return engine


def series_engine(Judge judge not None, Engine first not None, Engine second not None, *, bint summed,
                  int first_paths):
    """Compile two binary decoders in series. The paths of the second are numbered from ``first_paths`` on."""
    require(judge.native != NULL and judge.native.length() == first.binary_length() == second.binary_length(),
            "the parts of a series differ in length")
    cdef Engine engine = Engine()
    engine.decoder = new_series(dereference(judge.native), dereference(first.decoder),
                                dereference(second.decoder), kSum if summed else kLast, first_paths)
    engine.parts = judge, first, second
    return engine
