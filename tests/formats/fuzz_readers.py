"""
Fuzz the readers with atheris: ``python tests/formats/fuzz_readers.py FOLDER [libFuzzer's flags]``.

The folder keeps the corpus, which starts from the fixtures and the tests' own files, and whatever is found.
The last byte of an input picks the arguments. Any file may give a code or an error that names it; another
exception, a crash, half a minute on one input, or more memory than the cap is a finding.
"""

import re
import signal
import sys
import tempfile
import warnings
from pathlib import Path

import atheris
from memory_cap import cap_memory

MEMORY_CAP = 2 << 30  # bytes, beyond what the imports take
OPTIONS = [
    {},
    {"lifting": 3},
    {"format": "rows"},
    {"field": 4},
    {"variable": "H"},
    {"values": "exponent"},
    {"values": "integer", "modulus": 13},
    {"format": "coordinates", "field": 3},
    {"transpose": True},
    {"format": "shifts", "lifting": 4},
    {"format": "alist"},
    {"format": "qc"},
]
INTERNAL = re.compile(
    r"to unpack|literal for|zip\(\)|empty seq|not supported between|NoneType|could not convert"
)

sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parents[1])]
import sage_gaut.code  # noqa: E402, F401  (all below the readers is loaded before the instrumentation)

with atheris.instrument_imports(include=["sage_gaut.formats"]):
    from sage_gaut.formats.codes import load_code


def seeds():
    import test_binary_files as binary
    import test_printed_forms as printed

    files = [path for path in printed.FIXTURES.rglob("*") if path.is_file() and path.stat().st_size < 4096]
    yield from (path.read_bytes() for path in sorted(files))
    yield from (text.encode() for text in printed.FORMS)
    yield from binary.FILES.values()
    yield from (content for content, _ in binary.REFUSED)


def run(data, path):
    path.write_bytes(data[:-1])
    try:
        load_code(path, **OPTIONS[data[-1] % len(OPTIONS) if data else 0])
    except ValueError as error:
        from_library = "file cannot be read" in str(error) or "code file is damaged" in str(error)
        internal = INTERNAL.search(str(error)) or isinstance(error.__context__, TypeError)
        if path.name not in str(error) or "MemoryError" in str(error) or (internal and not from_library):
            raise


def main():
    folder = Path(sys.argv[1])
    (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
    if not any(corpus.iterdir()):
        for i, seed in enumerate(seeds()):
            for choice in {0, i % len(OPTIONS)}:
                (corpus / f"seed-{i}-{choice}").write_bytes(seed + bytes([choice]))
    warnings.simplefilter("ignore")
    for taken in (
        signal.SIGALRM,
        signal.SIGINT,
        signal.SIGSEGV,
        signal.SIGBUS,
        signal.SIGABRT,
        signal.SIGFPE,
    ):
        signal.signal(taken, signal.SIG_DFL)  # Sage's handlers would keep libFuzzer's out
    cap_memory(MEMORY_CAP)
    flags = [f"-artifact_prefix={folder}/", "-max_len=8192", "-timeout=30", "-max_total_time=600"]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "input.txt"
        atheris.Setup([sys.argv[0], str(corpus), *flags, *sys.argv[2:]], lambda data: run(data, path))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
