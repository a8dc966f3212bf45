"""Where the progress bar goes."""

import io
import sys

from sage_gaut import BPDecoder, catalog, simulate


def test_the_bar_is_on_stderr_except_in_a_notebook(capsys, monkeypatch):
    decoder = BPDecoder(catalog.load("bch-7-4"))
    simulate(decoder, 2, seed=0)
    printed = capsys.readouterr()
    assert "simulating" in printed.err and printed.out == ""

    stream_of_notebook = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr(sys, "stderr", stream_of_notebook)
    simulate(decoder, 2, seed=0)
    assert "simulating" in capsys.readouterr().out and stream_of_notebook.getvalue() == ""
