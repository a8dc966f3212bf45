"""
Fuzz the readers of code files and decoder files: ``python tests/formats/fuzz_stored_files.py FOLDER``.

It saves codes and decoders of every kind, changes a few of their values or bytes, and loads the result. A
file may give a code, a decoder that decodes, or a ``ValueError`` that names the file and no internal.
Anything else is a finding, and so is a file that takes too much time or memory. The folder gets the findings.

The files are loaded in a child process, since compiled code may crash or ignore a signal.
"""

import argparse
import copy
import json
import os
import random
import re
import signal
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from memory_cap import cap_memory
from sage.all import GF, codes

import sage_gaut as sg
from sage_gaut.decoders import REGISTERED

MEMORY_CAP = 2 << 30  # bytes, beyond what the imports take
TIME_CAP = 10  # CPU seconds for one file
INTERNAL = re.compile(
    r"to unpack|literal for|zip\(\)|empty seq|not supported between|NoneType|could not convert|object is not"
    r"|object has no|object cannot|unhashable|__init__|multiple values|unsupported operand|indices must"
    r"|too large to|inhomogeneous|Exceeds the limit|unable to|argument must be"
)
NUMBERS = [0, 1, 2, 3, -1, 7, 12, 64, 255, 257, 1023, 2048, 16384, 65536, 10**7, 2**31, 2**64, 10**400]
OTHERS = [
    None,
    True,
    0.5,
    1e-300,
    1e99,
    float("inf"),
    float("nan"),
    "",
    "x",
    "1",
    "z1023",
    [],
    {},
    [[]],
    [{}],
]
WORDS = [*REGISTERED, "layered", "int16", "sum-product", "exact"]
KEYS = [
    "adaptive", "affine", "automorphism", "automorphisms", "batches", "checks", "decoder", "drop_rows",
    "gains", "iterations", "list_size", "matrix", "memory", "order", "paths", "powers", "seed", "sparse",
    "stop_after", "syndrome", "values",
]  # fmt: skip


def samples():
    """Yield codes and decoders that have every part of the two formats among them."""
    hamming = sg.catalog.load("bch-7-4")
    reed_muller = sg.catalog.load("rm-16-11")
    over_gf4 = sg.GAutCode(codes.HammingCode(GF(4), 2))
    over_gf3 = sg.GAutCode.from_generator_matrix(codes.HammingCode(GF(3), 2).generator_matrix())
    labelled = sg.GAutCode(reed_muller, punctured=[1], repeated=[2, 2], sc_order=range(16))
    yield from (hamming, over_gf4, over_gf3, labelled)
    for code in (hamming, over_gf4, over_gf3):
        yield sg.BPDecoder(code)
        yield sg.OSDDecoder(code)
        yield sg.MBBPDecoder(code, [code.decoding_matrix()])
        yield sg.ASCEDDecoder(code, [[], [[1] + [0] * (code.length() - 1)]])
    yield sg.NearMLDecoder(hamming)
    yield sg.GAEDDecoder(hamming, decoder=sg.OSDDecoder(hamming, order=0))
    yield sg.IGAEDDecoder(hamming, stop_after=1, stop_within=2)
    yield sg.SCDecoder(labelled, list_size=2, order=range(16))
    yield sg.AEDDecoder(reed_muller, paths=2, decoder=sg.SCDecoder(reed_muller), seed=0)
    paths = [
        sg.DecodingPath(automorphism=hamming.known_automorphisms()[0], gains=[2] * 7, memory=0.1),
        sg.DecodingPath(checks=[[1] + [0] * 6], syndrome=[1], drop_rows=[0]),
        sg.DecodingPath(decoder=sg.AEDDecoder(hamming)),
    ]
    yield sg.EnsembleDecoder(hamming, paths)


def sample_records(path):
    records = []
    for sample in samples():
        save = sg.save_code if isinstance(sample, sg.GAutCode) else sg.save_decoder
        save(sample, path)
        records.append(json.loads(path.read_text()))
    return records


def random_place(record, rng):
    """Return a list or an object within the record, and one of its keys."""
    node = record
    while True:
        keys = list(node) if isinstance(node, dict) else range(len(node))
        key = rng.choice(keys)
        if not isinstance(node[key], dict | list) or not node[key] or rng.random() < 0.3:
            return node, key
        node = node[key]


def change_value(record, records, rng):
    node, key = random_place(record, rng)
    other_node, other_key = random_place(rng.choice(records), rng)
    borrowed = other_node[other_key]
    value = copy.deepcopy(rng.choice([*rng.choices(NUMBERS, k=3), rng.choice(OTHERS + WORDS), borrowed]))
    action = rng.choice(["replace", "replace", "replace", "add", "add", "delete", "repeat", "lengthen"])
    if action == "add" and isinstance(node, dict):
        node[rng.choice(KEYS)] = value
    elif action == "delete" and len(node) > 1:
        del node[key]
    elif action == "repeat" and isinstance(node[key], list) and len(node[key]) < 100:
        node[key] = node[key] * rng.choice([2, 30, 400])
    elif action == "lengthen":  # a long code is a few digits away
        text = re.sub(r'"columns": \d+', f'"columns": {rng.choice(NUMBERS)}', json.dumps(record))
        record.update(json.loads(text))
    else:
        node[key] = value


def changed_file(records, rng):
    """Return the content of a changed file, and whether it was a code file."""
    record = copy.deepcopy(rng.choice(records))
    is_code = record["format"] == "sage_gaut.code"
    changes_bytes = rng.random() < 0.2
    for _ in range(rng.randint(not changes_bytes, 2)):
        change_value(record, records, rng)
    content = json.dumps(record).encode()
    if changes_bytes:
        start = rng.randrange(len(content))
        piece = rng.choice([b"", b"0", b"9999", b"-", b"e9", b"[", b"]", b",", b'"', rng.randbytes(1)])
        content = content[:start] + piece + content[start + rng.choice([0, 1, 1, 5]) :]
    return content, is_code


def finding(path, is_code):
    """Load the file, and return what is wrong with the outcome, if anything."""
    try:
        loaded = sg.load_code(path) if is_code else sg.load_decoder(path)
    except ValueError as error:
        if path.name not in str(error) or INTERNAL.search(str(error)):
            return f"the message {str(error)[:300]!r}"
        return None
    if is_code:
        repr(loaded)
        return None
    code = loaded.code()
    if (loaded.cost().work or 0) < 10**8 and code.length() < 100:
        likelihoods = -np.arange(code.base_ring().order()) * np.full((code.length(), 1), 4.0)
        if loaded.decode_likelihoods(likelihoods).words.shape != (code.length(),):
            return "a word of the wrong length"
    return None


def load_in_turn(records, path, seconds, seed):
    """Run in the child until its time is used up, or until a finding. Return the exit status."""
    cap_memory(MEMORY_CAP)
    rng = random.Random(seed)
    count = 0
    fault = None
    while fault is None and time.process_time() < seconds:
        content, is_code = changed_file(records, rng)
        path.unlink()  # a new file is written much faster than an old one is overwritten
        path.write_bytes(content)
        signal.setitimer(signal.ITIMER_PROF, TIME_CAP)  # its signal ends the process
        count += 1
        try:
            fault = finding(path, is_code)
        except BaseException as error:  # Sage's own, for a crash in a library, are no Exception
            fault = repr(error)[:300]
    print(f"seed {seed}: {count} files, {fault or 'no finding'}", flush=True)
    return int(fault is not None)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=600, help="of CPU time")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "input.json"
        records = sample_records(path)
        seconds_left = args.seconds
        seed = args.seed
        while seconds_left > 0:
            child = os.fork()
            if child == 0:
                os._exit(load_in_turn(records, path, min(seconds_left, 60), seed))
            _, status, usage = os.wait4(child, 0)
            if status != 0:
                saved = args.folder / f"finding-{seed}.json"
                saved.write_bytes(path.read_bytes())
                print(f"saved {saved}, after the exit status {os.waitstatus_to_exitcode(status)}", flush=True)
            seconds_left -= usage.ru_utime + usage.ru_stime
            seed += 1


if __name__ == "__main__":
    main()
