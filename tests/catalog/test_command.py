import json
from argparse import Namespace

from helpers import python

from sage_gaut.cli.catalog import catalog as command


def test_the_command():
    report = command(Namespace(name=None))
    assert "wimax-N-K" in report.text and {"5g-132-66", "c2-32-16"} < set(report.data["published"])
    assert len(command(Namespace(name="wimax")).data["codes"]) == 19 * 7
    report = command(Namespace(name="5g-132-66"))
    assert "sends 132 of its 154" in report.text and "kit-cel/aSCED" in json.dumps(report.data)


def test_the_listing_needs_no_sage():
    source = (
        "import sys, argparse; from sage_gaut.cli.catalog import catalog\n"
        "for name in (None, 'bch', 'rm-128-64'): catalog(argparse.Namespace(name=name))\n"
        "print('sage.all' in sys.modules)"
    )
    assert python(source).stdout == "False\n"
