# Belief propagation on bits. A graph is compiled once, and any number of engines can run on it.
from libc.stdint cimport int16_t

cdef extern from "bp/bp.hpp" namespace "gaut" nogil:
    cppclass NativeGraph "gaut::Graph":
        NativeGraph(const SparseRows&, int) except +
        int variables()
        int affine_checks()

    enum class Format:
        kFloat32, kInt16, kFixed

    cppclass Widths:
        float step
        int total_limit, offset
        vector[int16_t] sizes
        double scale

    cppclass BpOptions:
        int iterations
        bint sum_product, layered, early_stop
        Format format
        Widths widths

    cppclass Variant:
        float scale, offset
        vector[float] memory
        vector[uint8_t] syndrome

    cppclass Bp(Decoder):
        Bp(const NativeGraph&, const BpOptions&, const Variant&) except +


cdef class Graph:
    """The Tanner graph of a CSR matrix, whose last ``affine`` checks have a syndrome."""
    cdef NativeGraph* graph

    def __cinit__(self, checks, int affine=0):
        require(checks.shape[1] and 0 <= affine <= checks.shape[0], "a graph has the wrong shape")
        self.graph = new NativeGraph(sparse_rows(checks), affine)

    def __dealloc__(self):
        del self.graph


cdef Widths widths_of(options) except *:
    fixed = options.precision
    sizes = fixed._message_sizes(options.scale, options.offset)
    total_limit = 2 ** (fixed.total_bits - 1) - 1
    require(options.rule == "min-sum" and 0 <= sizes.min() and sizes.max() < len(sizes) <= 2048
            and len(sizes) - 1 <= total_limit < 1 << 15, "the fixed point is out of range")
    cdef Widths widths
    widths.step = fixed.step
    widths.total_limit = total_limit
    widths.sizes = sizes.tolist()
    widths.scale = options.scale
    widths.offset = fixed._whole_steps(options.offset)
    return widths


def bp_engine(Graph graph not None, options, memory=None, syndrome=None):
    """Compile BP. Engines of one graph that differ only in scale, offset, memory or syndrome share lanes."""
    require(options.iterations >= 0 and 0 <= options.scale <= 1 and options.offset >= 0,
            "an option of BP is out of range")
    cdef BpOptions common
    common.iterations = options.iterations
    common.early_stop = options.early_stop
    common.sum_product = options.rule == "sum-product"
    common.layered = options.schedule == "layered"
    if options.precision == "float32":
        common.format = Format.kFloat32
    elif options.precision == "int16":
        common.format = Format.kInt16
    else:
        common.format = Format.kFixed
        common.widths = widths_of(options)

    cdef Variant variant
    variant.scale = options.scale
    variant.offset = options.offset
    if memory is not None:
        require(len(memory) == graph.graph.variables() and (np.abs(memory) <= 1).all(),
                "the memory has the wrong length or size")
        variant.memory = memory.tolist()
    if syndrome is not None:
        variant.syndrome = syndrome.astype(bool).tolist()
    require(<int>variant.syndrome.size() == graph.graph.affine_checks(), "the syndrome has the wrong length")

    cdef Engine engine = Engine()
    engine.decoder = new Bp(dereference(graph.graph), common, variant)
    engine.parts = graph
    engine.has_posterior = True
    return engine
