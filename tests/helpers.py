"""What several test modules need."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from sage.all import GF, block_diagonal_matrix, companion_matrix, matrix, random_matrix

import sage_gaut

FIELDS = [GF(2), GF(3), GF(4), GF(9), GF(256), GF(65537)]
FIXTURES = Path(__file__).parent / "fixtures"
SCRIPTS = Path(sys.executable).parent


def bits(M):
    return np.array([int(x) for x in M.list()], np.uint8).reshape(M.dimensions())


def all_matrices(field, rows, columns):
    return (matrix(field, rows, columns, entries) for entries in product(field, repeat=rows * columns))


def random_invertible(field, n):
    while (M := random_matrix(field, n)).is_singular():
        pass
    return M


def with_repeated_factors(field):
    """An invertible matrix whose elementary divisors repeat and nest."""
    ring = field["x"]
    p, q = ring.irreducible_element(2), ring.gen() - 1
    D = block_diagonal_matrix(
        [companion_matrix(f) for f in (p, p, p**2, q, q**3, q)], subdivide=False
    ).dense_matrix()
    S = random_invertible(field, D.nrows())
    return S * D * ~S


def agrees(errors, frames, other_errors, other_frames, sigmas=3.5):
    """Whether two error counts fit one rate, within their sampling errors."""
    ratio = np.log(errors / frames * other_frames / other_errors)
    return abs(ratio) < sigmas * np.sqrt(1 / errors + 1 / other_errors)


def without_work_of_osd(results):
    """Up to version 3, results and checkpoints did not count it."""
    return type(results)(replace(p, work=None) if p.decoder.startswith("OSD") else p for p in results)


def python(source, **options):
    return subprocess.run(
        [sys.executable, "-c", source], capture_output=True, text=True, timeout=300, **options
    )


def run_sage(*arguments, **options):
    """Run the `sage` command. Debian's leaves the virtual environment, so it is told of our packages."""
    command = [SCRIPTS / "sage", *arguments]
    if not command[0].exists():
        command[0] = "sage"
        search_path = os.pathsep.join([str(Path(sage_gaut.__file__).parents[1]), *sys.path])
        options["env"] = os.environ | {"PYTHONPATH": search_path}
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


@cache
def _script_server():
    """It ends when this process does, since its input is then closed."""
    command = [sys.executable, "-u", Path(__file__).with_name("script_server.py")]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def interrupted(source, after=1.5):
    """Run a script, press Ctrl-C a while after it prints a first line, and return what else it prints."""
    server = _script_server()
    with tempfile.TemporaryDirectory() as folder:
        pipe = os.path.join(folder, "output")
        os.mkfifo(pipe)
        print(json.dumps([source, pipe]), file=server.stdin, flush=True)
        process = int(server.stdout.readline())
        killer = threading.Timer(120, os.kill, [process, signal.SIGKILL])
        killer.daemon = True
        killer.start()
        with open(pipe) as output:
            output.readline()
            time.sleep(after)
            os.kill(process, signal.SIGINT)
            printed = output.read()
    assert killer.is_alive(), "the script did not stop"
    killer.cancel()
    return printed
