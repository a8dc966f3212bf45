"""Devices, pipes and open descriptors as paths, and the versions of our files."""

import json
import os
import stat
import subprocess
import sys
from contextlib import contextmanager

import pytest

from sage_gaut import BPDecoder, GAutCode, load_code, load_decoder, read_matrix, save_code, save_decoder
from sage_gaut._files import locked, write_atomically

C = GAutCode([[1, 1, 1]])


@contextmanager
def pipe_with(content):
    reading_end, writing_end = os.pipe()
    os.write(writing_end, content)
    os.close(writing_end)
    yield f"/dev/fd/{reading_end}"
    os.close(reading_end)


@pytest.mark.parametrize("mode", ["a", "r+"])
def test_standard_output_keeps_its_log_and_its_order(tmp_path, mode):
    log = tmp_path / "log"
    log.write_text("old\n")
    link = tmp_path / "link.csv"
    link.symlink_to("/dev/stdout")
    names = ["/dev/stdout", "/dev/fd/1", "/dev/stderr", str(link)]
    if sys.platform == "linux":
        names.append("/proc/self/fd/1")
    program = (
        "from sage_gaut._files import write_atomically\n"
        f"for name in {names}:\n"
        "    print('before')\n"
        "    write_atomically(name, name + '\\n')\n"
        "print('after')"
    )
    with log.open(mode) as output:
        output.seek(0, os.SEEK_END)
        subprocess.run([sys.executable, "-c", program], stdout=output, stderr=output, check=True)
    assert log.read_text() == "old\n" + "".join(f"before\n{name}\n" for name in names) + "after\n"


def test_a_descriptor_is_neither_closed_nor_locked(tmp_path):
    with (tmp_path / "log").open("w", buffering=1) as log:
        log.write("first\n")
        with locked(f"/dev/fd/{log.fileno()}", "checkpoint"):
            write_atomically(f"/dev/fd/{log.fileno()}", "second\n")
            assert os.listdir(tmp_path) == ["log"]
        log.write("third\n")
    assert (tmp_path / "log").read_text() == "first\nsecond\nthird\n"


def test_a_descriptor_that_is_open_for_reading_keeps_its_file(tmp_path):
    path = tmp_path / "input"
    path.write_text("mine")
    with path.open() as file, pytest.raises(OSError, match="/dev/fd/"):
        write_atomically(f"/dev/fd/{file.fileno()}", "other")
    assert path.read_text() == "mine"


def test_a_named_pipe_stays_a_pipe(tmp_path):
    path = tmp_path / "pipe"
    os.mkfifo(path)
    reading_end = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    save_code(C, path)
    assert json.loads(os.read(reading_end, 4096))["format"] == "sage_gaut.code"
    assert stat.S_ISFIFO(path.stat().st_mode)
    os.close(reading_end)


def test_a_pipe_is_read_once(tmp_path):
    path = tmp_path / "stored.json"
    save_code(C, path)
    with pipe_with(path.read_bytes()) as pipe:
        assert load_code(pipe) == C
    save_decoder(BPDecoder(C), path)
    with pipe_with(path.read_bytes()) as pipe:
        assert load_decoder(pipe) == BPDecoder(C)
    with pipe_with(b"1 1 1\n") as pipe:
        assert load_code(pipe) == C


def test_a_stream_has_a_limit(monkeypatch):
    monkeypatch.setattr("sage_gaut._files._MOST_STREAMED", 100)
    with pipe_with(b"1 " * 100) as pipe, pytest.raises(ValueError, match="the limit for a stream"):
        read_matrix(pipe)


def test_what_is_no_file_is_called_that(tmp_path):
    with pytest.raises(IsADirectoryError):
        save_code(C, tmp_path)
    for function in (read_matrix, load_code, load_decoder):
        with pytest.raises(TypeError, match="path must be the name of a file, not 3"):
            function(3)


@pytest.mark.parametrize(
    ("version", "cause"),
    [
        ("1", "'1', which is no number"),
        (True, "no number"),
        ([1], "no number"),
        (None, "no format version"),
        (0, "whole numbers from 1"),
        (1.5, "whole numbers from 1"),
        (99, "upgrade"),
    ],
)
def test_only_a_later_version_asks_for_an_upgrade(tmp_path, version, cause):
    path = tmp_path / "code.json"
    save_code(C, path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"version": version}))
    with pytest.raises(ValueError, match=cause) as caught:
        load_code(path)
    assert ("upgrade" in str(caught.value)) == (version == 99)
