import pytest

from sage_gaut import load_code, read_matrix


def _reader(function, tmp_path):
    def read(content, **options):
        path = tmp_path / "MATRIX.TXT"
        path.unlink(missing_ok=True)  # a new file is written much faster than an old one is overwritten
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return function(path, **options)

    return read


@pytest.fixture
def read(tmp_path):
    """``read_matrix`` on text or bytes."""
    return _reader(read_matrix, tmp_path)


@pytest.fixture
def load(tmp_path):
    """``load_code`` on text or bytes."""
    return _reader(load_code, tmp_path)
