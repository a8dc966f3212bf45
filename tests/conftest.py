import gc
import os
from pathlib import Path

import pytest

# The tests already run on every core, and idle threads of NumPy's BLAS would wait by spinning.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def shared():
    """Published files that are not ours to ship. Tests that need them skip where they are absent."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("there is no shared folder beside the checkout")
    return folder


def pytest_collection_finish():
    """Sage and the tests are loaded by now. Without this, every full collection would go through them all."""
    gc.freeze()
