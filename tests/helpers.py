"""What several test modules need."""

import signal
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
from sage.all import GF, block_diagonal_matrix, companion_matrix, matrix, random_matrix

FIELDS = [GF(2), GF(3), GF(4), GF(9), GF(256), GF(65537)]
FIXTURES = Path(__file__).parent / "fixtures"
SCRIPTS = Path(sys.executable).parent


def bits(M):
    return np.array([[int(x) for x in row] for row in M.rows()], np.uint8).reshape(M.dimensions())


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


def python(source, **options):
    return subprocess.run(
        [sys.executable, "-c", source], capture_output=True, text=True, timeout=300, **options
    )


def interrupted(source, after=1.5):
    """Run a script, press Ctrl-C a while after it prints a first line, and return what else it prints."""
    with subprocess.Popen([sys.executable, "-u", "-c", source], stdout=subprocess.PIPE, text=True) as process:
        try:
            process.stdout.readline()
            time.sleep(after)
            process.send_signal(signal.SIGINT)
            return process.communicate(timeout=60)[0]
        finally:
            process.kill()
