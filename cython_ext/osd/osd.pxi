# Ordered statistics decoding (OSD) of a given order, and decoding near maximum likelihood (ML).

cdef extern from "osd/osd.hpp" namespace "gaut" nogil:
    Decoder* new_osd(const uint64_t*, int, int, int, bint) except +
    Decoder* new_near_ml(const uint64_t*, int, int, int) except +


def osd_engine(const uint64_t[:, ::1] columns, *, int order, bint prune):
    """Compile OSD for the parity-check matrix with these packed columns."""
    require(columns.shape[0] and columns.shape[1] and order >= 0, "OSD needs columns and an order")
    cdef Engine engine = Engine()
    engine.decoder = new_osd(&columns[0, 0], columns.shape[0], columns.shape[1], order, prune)
    return engine


def near_ml_engine(const uint64_t[:, ::1] columns, *, int rank):
    """Compile the near-ML decoder for the systematic parity-check matrix with these packed columns."""
    require(columns.shape[0] and columns.shape[1], "the near-ML decoder needs columns")
    require(0 <= rank <= min(columns.shape[0], 64 * columns.shape[1]), "the rank does not fit the columns")
    cdef Engine engine = Engine()
    engine.decoder = new_near_ml(&columns[0, 0], columns.shape[0], columns.shape[1], rank)
    return engine
