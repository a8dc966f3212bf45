import json
import shlex

import pytest
from helpers import FIXTURES

from sage_gaut.cli import code_files, main
from sage_gaut.cli.parser import build_parser
from sage_gaut.formats.options import FORMATS


@pytest.fixture
def info(capsys, monkeypatch):
    """The length and dimension that the command reports, and what it says on stderr."""
    monkeypatch.chdir(FIXTURES)

    def run(line):
        status = main(["info", "--json", *shlex.split(line)])
        out, err = capsys.readouterr()
        return (None if status else (json.loads(out)["n"], json.loads(out)["k"])), err

    return run


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("inputs/rows-first.alist --transpose", (6, 3)),
        ("inputs/says-generator.txt", (5, 2)),
        ("inputs/size-line.txt --generator", (5, 2)),
        ("inputs/index-lists.txt --format rows", (6, 3)),
        ("inputs/octave-two.txt --variable H", (4, 2)),
        ("inputs/shift-table.csv --lifting 3", (9, 3)),
        ("inputs/sage-gf4.txt --field 4", (3, 1)),
    ],
)
def test_the_options_reach_the_reader(info, line, code):
    assert info(line) == (code, "")


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("inputs/rows-first.alist", (3, 0), "pass --transpose to turn it, or --no-transpose"),
        ("inputs/says-generator.txt --parity-check", (5, 3), "but --parity-check makes it"),
        ("gf8.alist --values exponent", (4, 2), "x^3 + x + 1 is assumed"),
        ("inputs/index-lists.txt", None, "pass --format rows"),
        ("inputs/dashes.txt", None, "pass --lifting"),
        ("c2-32-16 --lifting 3", (32, 16), "--lifting does not apply"),
        ("c2-32-16 --generator", (32, 16), "--generator does not apply"),
        ("v1/code.json --transpose", ..., "--transpose does not apply"),
        ("c2-32-17", None, "neither a file nor in the catalog"),
    ],
)
def test_messages_speak_of_flags(info, line, code, words):
    found, err = info(line)
    assert words in err and code in (found, ...)


def test_the_modulus_and_every_format_are_taken():
    parse = build_parser().parse_args
    C = code_files.load(parse(["info", f"{FIXTURES}/gf8.alist", "--values=exponent", "--modulus=x^3+x^2+1"]))
    assert C.base_ring().modulus().list() == [1, 0, 1, 1]
    assert [parse(["info", "H", "--format", name]).format for name in FORMATS] == list(FORMATS)
