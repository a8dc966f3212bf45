"""Run the benchmarks: ``make bench``."""

import argparse
from functools import partial

from benchmarks import (
    algebra,
    channels,
    cluster,
    decoding,
    designs,
    distances,
    ensembles,
    fields,
    groups,
    learned,
    long_codes,
    near_ml,
    peers,
    polar,
    polar_automorphisms,
    series,
)
from sage_gaut._kernels import SIMD

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("only", nargs="*", help="the parts to run; by default those that measure speed")
parser.add_argument("--aff3ct", metavar="PATH", help="an AFF3CT 3 binary")
parser.add_argument("--mackay", metavar="PATH", help="the (1008,504) MacKay matrix, for a random one like it")
parser.add_argument("--ems", metavar="PATH", help="the binary of NB_LDPC_FB")
parser.add_argument("--ems-matrix", metavar="PATH", help="its (96,80) code over GF(64)")
parser.add_argument(
    "--learned",
    metavar="FOLDER",
    default="../shared/learned",
    help="the matrices of learned decoders, with table.csv",
)
parser.add_argument("--ebn0", type=float, metavar="DB", help="for these, another Eb/N0 than the table's")
args = parser.parse_args()

speeds = {
    "ldpc": peers.against_ldpc,
    "syndromes": series.syndromes_against_ldpc,
    "aff3ct": partial(peers.against_aff3ct, args.aff3ct, args.mackay),
    "polar": partial(polar.polar_against_aff3ct, args.aff3ct),
    "decoders": decoding.decoders,
    "few-bits": decoding.few_bits,
    "stopping": ensembles.stopping,
    "channels": channels.run,
    "near-ml": near_ml.run,
    "fields": partial(fields.run, args.ems, args.ems_matrix),
    "scaling": decoding.scaling,
    "long": long_codes.run,
    "cluster": cluster.run,
    "algebra": algebra.run,
    "groups": groups.groups,
    "words": groups.words,
    "distances": distances.run,
}
sections = speeds | {
    "sparse": groups.sparse,
    "found": designs.found,
    "polar-automorphisms": polar_automorphisms.run,
    "designs": designs.run,
    "ensembles": ensembles.run,
    "learned": partial(learned.run, args.learned, args.ebn0),
    "series": series.run,
}
if unknown := set(args.only) - sections.keys():
    parser.error(f"no benchmark is named {unknown.pop()}; there are {', '.join(sections)}")
print(f"kernels: {SIMD}")
for name in args.only or speeds:
    sections[name]()
