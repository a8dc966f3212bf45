# Ensembles. Shapes and indices are checked here, once, for the C++ side.

cdef extern from "ensemble/ensemble.hpp" namespace "gaut" nogil:
    cppclass LinearMap:
        LinearMap()
        LinearMap(const uint64_t*, int, int) except +

    cppclass BpOptions:
        int iterations
        bint sum_product, layered, int16, early_stop
        float scale, offset

    cppclass Ensemble(Decoder):
        Ensemble(const BpOptions&, bint) except +
        void add_graph(const SparseRows&) except +
        void add_path(int, const SparseRows*, const LinearMap*) except +


def bp_engine(graphs, paths, *, int iterations, bint sum_product, float scale, float offset,
              bint layered, bint early_stop, bint int16, bint skip_paths):
    """Compile an ensemble. ``graphs[0]`` defines the code; a path is (preprocessing, graph, way back)."""
    require(len(graphs) and len(paths) and graphs[0].shape[1], "a decoder needs a graph and a path")
    require(iterations >= 0 and 0 <= scale <= 1 and offset >= 0, "an option of BP is out of range")
    cdef BpOptions options
    options.iterations, options.scale, options.offset = iterations, scale, offset
    options.sum_product, options.layered = sum_product, layered
    options.early_stop, options.int16 = early_stop, int16
    cdef Engine engine = Engine()
    cdef Ensemble* ensemble = new Ensemble(options, skip_paths)
    engine.decoder = ensemble
    for graph in graphs:
        ensemble.add_graph(sparse_rows(graph))
    for preprocessing, number, way_back in paths:
        require(0 <= number < len(graphs), "a path names a graph that is not there")
        add_path(ensemble, preprocessing, number, graphs[number].shape[1], way_back)
    engine.has_posterior = len(paths) == 1 and paths[0][0] is None
    return engine


cdef add_path(Ensemble* ensemble, preprocessing, int graph, int variables,
              const uint64_t[:, ::1] way_back):
    cdef SparseRows rows
    cdef LinearMap back
    cdef int n = ensemble.length()
    if preprocessing is None:
        require(way_back is None and variables == n, "a path without preprocessing must keep the length")
        ensemble.add_path(graph, NULL, NULL)
        return
    rows = sparse_rows(preprocessing)
    require(rows.rows() == variables > 0 and rows.columns == n, "a preprocessing has the wrong shape")
    require(way_back is not None and way_back.shape[0] == variables
            and way_back.shape[1] == limbs_for(n), "a way back has the wrong shape")
    require(n % 64 == 0 or not (np.asarray(way_back)[:, n // 64] >> np.uint64(n % 64)).any(),
            "a way back leads past the length")
    back = LinearMap(&way_back[0, 0], variables, way_back.shape[1])
    ensemble.add_path(graph, &rows, &back)
