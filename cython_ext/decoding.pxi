# The decoders, on plain buffers. Shapes and indices are checked here, once, for the C++ side.

cdef native.SparseRows sparse_rows(matrix) except *:
    cdef native.SparseRows rows
    start, index = np.asarray(matrix.indptr), np.asarray(matrix.indices)
    require(len(start) and start[0] == 0 and start[len(start) - 1] == len(index)
            and (np.diff(start) >= 0).all(), "the row starts of a sparse matrix are inconsistent")
    require(((0 <= index) & (index < matrix.shape[1])).all(), "a column index is out of range")
    rows.columns = matrix.shape[1]
    rows.start = start.tolist()
    rows.index = index.tolist()
    return rows


cdef class Engine:
    """A compiled decoder. Threads may share it."""
    cdef native.Decoder* decoder
    cdef bint has_posterior

    def __dealloc__(self):
        del self.decoder

    def decode(self, llr, bint posterior=False, check=None):
        """Return words, converged, iterations, path and posterior for LLRs of shape (frames, n)."""
        require(self.decoder != NULL, "an Engine comes from bp_engine or osd_engine")
        cdef int n = self.decoder.length()
        require(llr.ndim == 2 and llr.shape[1] == n, f"the LLRs must have shape (frames, {n})")
        require(self.has_posterior or not posterior, "only plain BP has posterior LLRs")
        cdef size_t count = llr.shape[0], block = native.block_frames(n), first = 0
        arrays = (np.empty((count, n), np.uint8), np.empty(count, np.uint8),
                  np.empty(count, np.int32), np.empty(count, np.int32),
                  np.empty((count if posterior else 0, n), np.float32))
        cdef uint8_t[:, ::1] words = arrays[0]
        cdef uint8_t[::1] converged = arrays[1]
        cdef int32_t[::1] iterations = arrays[2], path = arrays[3]
        cdef float[:, ::1] totals = arrays[4]
        cdef uint64_t[::1] packed = np.empty(min(block, count) * native.limbs_for(n), np.uint64)
        cdef const float[:, ::1] values
        cdef native.Frames frames
        cdef native.Decisions out
        cdef Watch watch = Watch(check)
        while first < count:
            values = as_float32(llr[first:first + block])
            frames.llr, frames.count, frames.n = &values[0, 0], values.shape[0], n
            out.words, out.converged = &packed[0], &converged[first]
            out.iterations, out.path = &iterations[first], &path[first]
            out.posterior = &totals[first, 0] if posterior else NULL
            with nogil:
                self.decoder.decode(frames, out, dereference(watch.native))
                native.unpack_words(out.words, frames.count, n, &words[first, 0])
            first += block
        return arrays[0], arrays[1].view(bool), arrays[2], arrays[3], arrays[4] if posterior else None


cdef as_float32(values):
    if values.dtype == np.float32 and values.flags.c_contiguous and values.flags.aligned:
        return values
    with np.errstate(over="ignore"):  # what overflows is certain either way
        return np.array(values, np.float32, order="C")


def bp_engine(graphs, paths, *, int iterations, bint sum_product, float scale, float offset,
              bint layered, bint early_stop, bint int16, bint skip_paths):
    """Compile an ensemble. ``graphs[0]`` defines the code; a path is (preprocessing, graph, way back)."""
    require(len(graphs) and len(paths) and graphs[0].shape[1], "a decoder needs a graph and a path")
    require(iterations >= 0 and 0 <= scale <= 1 and offset >= 0, "an option of BP is out of range")
    cdef native.BpOptions options
    options.iterations, options.scale, options.offset = iterations, scale, offset
    options.sum_product, options.layered = sum_product, layered
    options.early_stop, options.int16 = early_stop, int16
    cdef Engine engine = Engine()
    cdef native.Ensemble* ensemble = new native.Ensemble(options, skip_paths)
    engine.decoder = ensemble
    for graph in graphs:
        ensemble.add_graph(sparse_rows(graph))
    for preprocessing, number, way_back in paths:
        require(0 <= number < len(graphs), "a path names a graph that is not there")
        add_path(ensemble, preprocessing, number, graphs[number].shape[1], way_back)
    engine.has_posterior = len(paths) == 1 and paths[0][0] is None
    return engine


cdef add_path(native.Ensemble* ensemble, preprocessing, int graph, int variables,
              const uint64_t[:, ::1] way_back):
    cdef native.SparseRows rows
    cdef native.LinearMap back
    cdef int n = ensemble.length()
    if preprocessing is None:
        require(way_back is None and variables == n, "a path without preprocessing must keep the length")
        ensemble.add_path(graph, NULL, NULL)
        return
    rows = sparse_rows(preprocessing)
    require(rows.rows() == variables > 0 and rows.columns == n, "a preprocessing has the wrong shape")
    require(way_back is not None and way_back.shape[0] == variables
            and way_back.shape[1] == native.limbs_for(n), "a way back has the wrong shape")
    require(n % 64 == 0 or not (np.asarray(way_back)[:, n // 64] >> np.uint64(n % 64)).any(),
            "a way back leads past the length")
    back = native.LinearMap(&way_back[0, 0], variables, way_back.shape[1])
    ensemble.add_path(graph, &rows, &back)


def osd_engine(const uint64_t[:, ::1] columns, *, int order, bint prune):
    """Compile OSD for the parity-check matrix with these packed columns."""
    require(columns.shape[0] and columns.shape[1] and order >= 0, "OSD needs columns and an order")
    cdef Engine engine = Engine()
    engine.decoder = new native.Osd(&columns[0, 0], columns.shape[0], columns.shape[1], order, prune)
    return engine
