"""Run the benchmarks: ``make bench``."""

import argparse
from functools import partial

from benchmarks import algebra, decoding, designs, peers
from sage_gaut._kernels import SIMD

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("only", nargs="*", help="ldpc aff3ct decoders scaling algebra (the default); designs")
parser.add_argument("--aff3ct", metavar="PATH", help="an AFF3CT 3 binary")
parser.add_argument("--mackay", metavar="PATH", help="the (1008,504) MacKay matrix, for a random one like it")
args = parser.parse_args()

sections = {
    "ldpc": peers.against_ldpc,
    "aff3ct": partial(peers.against_aff3ct, args.aff3ct, args.mackay),
    "decoders": decoding.decoders,
    "scaling": decoding.scaling,
    "algebra": algebra.run,
    "designs": designs.run,
}
if unknown := set(args.only) - sections.keys():
    parser.error(f"no benchmark is named {unknown.pop()}")
print(f"kernels: {SIMD}")
for name in args.only or list(sections)[:-1]:
    sections[name]()
