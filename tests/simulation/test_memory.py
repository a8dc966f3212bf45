"""Working memory, as the system sees it: that includes what the kernels allocate."""

import json
from pathlib import Path

import pytest
from helpers import python

SCRIPT = """
import re, numpy as np
from pathlib import Path
from sage_gaut import *

def status(name):
    return 1024 * int(re.search(name + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1])

def peak_of(work):
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = status("VmRSS")
    work()
    return status("VmHWM") - before

C, frames = catalog.load("c2-32-16"), 1_000_000
llr = np.random.default_rng(0).normal(6, 12**0.5, (frames, 32))
peaks = {"control": peak_of(lambda: np.ones(40_000_000, np.uint8))}
for D in (GAEDDecoder(C), OSDDecoder(C, order=0)):
    output = sum(a.nbytes for a in vars(D.decode_llr(llr[:1000])).values() if a is not None) * frames // 1000
    peaks[f"{D.label()} decodes"] = peak_of(lambda: D.decode_llr(llr)) - output
D, options = GAEDDecoder(C), {"seed": 0, "workers": 1, "progress": False}
simulate(D, 12, max_frames=1000, **options)
peaks["simulate"] = peak_of(lambda: simulate(D, 12, max_frames=4 * frames, **options))
print(json.dumps(peaks))
"""


@pytest.mark.skipif(not Path("/proc/self/clear_refs").exists(), reason="the peak is read from Linux's /proc")
def test_working_memory_does_not_grow_with_the_frames():
    """A copy of the LLRs would take 128 MB, and one of a single chunk of the simulation 64 MB."""
    done = python("import json" + SCRIPT)
    assert done.returncode == 0, done.stderr
    peaks = json.loads(done.stdout)
    assert peaks.pop("control") > 35e6 and max(peaks.values()) < 12e6, peaks
