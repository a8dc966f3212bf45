"""
Decoding syndromes with any binary decoder.

To find a likely e with H e = s, take any r with H r = s, which is called the offset. Then e + r is a code
word, whose log-likelihood ratios (LLRs) are those of e with the signs flipped at the ones of r. The decoder
finds that word, and adding r gives e.

The offsets come from an encoder. The pairs (r, H r), in which r is 0 outside some independent columns of H,
form a code. Its information is the syndrome on the independent rows. Encoding that gives r, and also the bits
that the syndrome must have on the other rows.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csr_matrix

from sage_gaut._feedback import stopwatch
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check, pack, unpack
from sage_gaut._kernels.plans.field_kernels import Decisions
from sage_gaut._kernels.triangular import SparseGenerator, others, pivot_columns

_BLOCK_BITS = 1 << 19  # of the frames that are decoded at a time, so that they stay in the cache
_LEAST_BLOCK = 128


def _flipped(llr: np.ndarray, where: Bits) -> np.ndarray:
    signs = 1 - 2 * where.view(np.int8)
    return llr * signs


class SyndromeSolver:
    def __init__(self, H: csr_matrix) -> None:
        self.rows, self._n = H.shape
        self._encoder = None
        self._independent_rows = np.zeros(0, int)
        if H.nnz > 0:
            with stopwatch("solving the checks", delay=5) as tick:
                self._independent_rows = np.sort(pivot_columns(H.T.tocsr(), tick))
                self._encoder = self._encoder_of_pairs(H, tick)
        self._dependent_rows = others(self._independent_rows, self.rows)

    def _encoder_of_pairs(self, H: csr_matrix, check: Check) -> native.Encoder:
        unused_columns = others(pivot_columns(H, check), self._n)
        zero_there = sparse.identity(self._n, np.uint8, format="csr")[unused_columns]
        checks = sparse.bmat([[H, sparse.identity(self.rows, np.uint8)], [zero_there, None]], format="csr")
        generator = SparseGenerator.on(self._n + self._independent_rows, checks, check)
        return native.Encoder(generator, self._n + self.rows)

    def offsets(self, syndromes: Bits, first_number: int = 0) -> Bits:
        """Return a word for each syndrome. An error counts the syndromes from ``first_number``."""
        if self._encoder is None:
            pairs = np.zeros((len(syndromes), self._n + self.rows), np.uint8)
        else:
            information = pack(syndromes.take(self._independent_rows, axis=1))
            pairs = unpack(self._encoder.encode(information), self._n + self.rows)
        differs = pairs[:, self._n + self._dependent_rows] != syndromes[:, self._dependent_rows]
        if differs.any():
            number, place = np.argwhere(differs)[0]
            raise ValueError(
                f"no word has syndrome {first_number + number}: row {self._dependent_rows[place]} of the "
                "decoding matrix is a sum of other rows, and its bit is not the sum of theirs"
            )
        return pairs[:, : self._n]

    def decode(
        self, engine: native.Engine, syndromes: Bits, prior: np.ndarray, posterior: bool, check: Check = None
    ) -> Decisions:
        """Return the error patterns of a batch. One syndrome, or one row of the prior, serves all frames."""
        syndromes = np.atleast_2d(syndromes)
        prior = np.atleast_2d(prior)
        if 1 not in (len(syndromes), len(prior)) and len(syndromes) != len(prior):
            raise ValueError(
                f"there are {len(syndromes)} syndromes and {len(prior)} rows of LLRs; "
                "give one row for all of them, or one for each"
            )
        count = len(prior) if len(syndromes) == 1 else len(syndromes)
        with np.errstate(over="ignore"):  # what overflows is certain either way
            prior = np.broadcast_to(prior.astype(np.float32, copy=False), (count, self._n))
        syndromes = np.broadcast_to(syndromes, (count, self.rows))
        block = max(_LEAST_BLOCK, _BLOCK_BITS // self._n)
        parts = []
        for first in range(0, max(count, 1), block):
            offsets = self.offsets(syndromes[first : first + block], first)
            llr = _flipped(prior[first : first + block], offsets)
            part = Decisions(*engine.decode(llr, posterior, check))
            np.bitwise_xor(part.words, offsets, out=part.words)
            if part.posterior is not None:
                part = part._replace(posterior=_flipped(part.posterior, offsets))
            parts.append(part)
            if check is not None:
                check()
        return Decisions.joined(parts)
