"""Our decoders against each other, and how they scale."""

from functools import partial

from benchmarks.tools import frames, heading, random_ldpc, row, seconds
from sage_gaut import BPDecoder, FixedPoint, catalog, named_decoder, simulate, weight


def decoders() -> None:
    heading("decode_llr at 5 dB, one thread", "code", "decoder", "M frames/s", "time over BP-30")
    for name, kinds in (
        ("c3-63-45", ["GAED-3-BP-10", "iGAED-3-BP-10", "R-3-BP-10"]),
        ("bch-63-45", ["OSD-2", "OSD-4"]),
    ):
        C = catalog.load(name)
        llr = frames(C, 5, 50_000)[1]
        all_of_them = [named_decoder(C, kind, seed=0) for kind in ["BP-30", *kinds]] + [
            BPDecoder(C, rule="sum-product")
        ]
        times = seconds(*(partial(decoder.decode_llr, llr) for decoder in all_of_them), repeats=60)
        for decoder, time in zip(all_of_them, times, strict=True):
            row(name, decoder.label(), len(llr) / time / 1e6, time / times[0])


def few_bits() -> None:
    heading("Layered BP-30 in decode_llr, one thread: M frames/s", "code", "dB", "5 bits", "int16", "ratio")
    for C, levels in ((catalog.load("ccsds-128-64"), (0, 4, 6)), (random_ldpc(1008), (2, 4))):
        pair = [
            BPDecoder(C, schedule="layered", precision=precision) for precision in (FixedPoint(5), "int16")
        ]
        for level in levels:
            llr = frames(C, level, (1 << 23) // int(C.length()))[1]
            narrow, wide = seconds(*(partial(decoder.decode_llr, llr) for decoder in pair), repeats=20)
            row(C.name(), level, len(llr) / narrow / 1e6, len(llr) / wide / 1e6, wide / narrow)


def scaling() -> None:
    lengths = (100, 1000, 10_000)
    heading(
        "ns per edge, iteration and frame on (3,6) codes",
        "BP-20, no early stop",
        *map(str, lengths),
        "growth",
    )
    codes = [random_ldpc(n) for n in lengths]
    batches = [frames(C, 2, 2_560_000 // int(C.length()))[1] for C in codes]
    for options in ({}, {"precision": "int16"}, {"schedule": "layered"}):
        works = [
            partial(BPDecoder(C, iterations=20, early_stop=False, **options).decode_llr, llr)
            for C, llr in zip(codes, batches, strict=True)
        ]
        edges = [
            20 * len(llr) * int(weight(C.decoding_matrix())) for C, llr in zip(codes, batches, strict=True)
        ]
        costs = [1e9 * time / count for time, count in zip(seconds(*works), edges, strict=True)]
        row(", ".join(options.values()) or "flooding, float32", *costs, costs[-1] / costs[0])

    decoder = named_decoder(catalog.load("c3-63-45"), "GAED-3-BP-10")
    count = 5 * 10**6
    run = partial(simulate, decoder, 5, min_errors=None, max_frames=count, seed=0, progress=False)
    one, two = seconds(partial(run, workers=1), partial(run, workers=2), repeats=12)
    heading("simulate, GAED-3-BP-10 on c3-63-45 at 5 dB: M frames/s", "1 worker", "2 workers", "ratio")
    row(count / one / 1e6, count / two / 1e6, one / two)
