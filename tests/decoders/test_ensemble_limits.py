from itertools import repeat

import numpy as np
import pytest
from scipy import sparse

from sage_gaut import (
    AEDDecoder,
    ASCEDDecoder,
    BPDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    GAutCode,
    IGAEDDecoder,
    MBBPDecoder,
    catalog,
    named_decoder,
)


@pytest.mark.parametrize(
    "build",
    [
        lambda C: GAEDDecoder(C, powers=10**7),
        lambda C: IGAEDDecoder(C, powers=10**7),
        lambda C: AEDDecoder(C, paths=10**7),
        lambda C: EnsembleDecoder(C, repeat(DecodingPath())),
        lambda C: MBBPDecoder(C, repeat(C.decoding_matrix())),
        lambda C: ASCEDDecoder(C, repeat([])),
        lambda C: named_decoder(C, "GAED-10000000-BP-10"),
        lambda C: named_decoder(C, "MBBP-10000000-BP-10"),
    ],
)
def test_too_many_paths_are_refused(build):
    with pytest.raises(ValueError, match="limited to 65536 paths"):
        build(catalog.load("c1-39-24"))


@pytest.mark.filterwarnings("ignore::sage_gaut.RedundantPathWarning")
def test_the_paths_of_nested_ensembles_count():
    C = catalog.load("c1-39-24")
    decoder = BPDecoder(C)
    for _ in range(5):
        decoder = GAEDDecoder(C, powers=3, decoder=decoder)
    assert decoder.cost().paths == 7**5
    assert decoder.decode_llr(np.full(39, 2.0)).converged
    with pytest.raises(ValueError, match=f"nested ensembles, and this one would have {7**6}"):
        GAEDDecoder(C, powers=3, decoder=decoder)


def test_long_codes_have_fewer_paths():
    n = 16_384
    C = GAutCode(sparse.eye(n // 2, n, dtype=int) + sparse.eye(n // 2, n, n // 2, dtype=int))
    with pytest.raises(
        ValueError, match=r"batches\[0\]: at length 16384 an ensemble is limited to 128 paths"
    ):
        ASCEDDecoder(C, [sparse.eye(12, n, dtype=int)])
    with pytest.raises(ValueError, match="edges and variables in all"):
        EnsembleDecoder(C, [DecodingPath(memory=i / 2000) for i in range(2000)])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda C: GAEDDecoder(C, 3), "not the number 3: .*powers=a"),
        (lambda C: AEDDecoder(C, 8), "paths=8 draws"),
        (lambda C: MBBPDecoder(C, paths=3), "one for each matrix"),
        (lambda C: ASCEDDecoder(C, paths=3), "one for each syndrome"),
        (lambda C: MBBPDecoder(C, 3), "matrices must be a list of matrices, not 3"),
        (lambda C: ASCEDDecoder(C, 3), "batches must be a list of batches, not 3"),
        (lambda C: EnsembleDecoder(C, 3), "paths must be a list of paths, not 3"),
        (lambda C: GAEDDecoder(C, powers="3"), "powers must be an integer"),
        (lambda C: AEDDecoder(C, paths=[1, 2]), "paths must be an integer"),
    ],
)
def test_a_count_in_place_of_a_list_is_explained(build, message):
    with pytest.raises(TypeError, match=message):
        build(catalog.load("c1-39-24"))
