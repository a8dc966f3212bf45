"""The fuzzers' limit on memory."""

import resource
import sys
from pathlib import Path


def cap_memory(more_bytes):
    if sys.platform != "linux":
        print("memory is not capped, which only Linux can do", file=sys.stderr)
        return
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + more_bytes,) * 2)
