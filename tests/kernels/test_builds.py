"""Every build gives the same bits."""

from importlib import import_module

import pytest
from kernel_outputs import JOBS, digest

from sage_gaut._kernels import AVAILABLE


@pytest.mark.skipif(len(AVAILABLE) < 2, reason="there is only one build")
@pytest.mark.parametrize("job", JOBS)
def test_all_builds_agree(job):
    builds = [import_module(f"sage_gaut._kernels.{name}") for name in AVAILABLE]
    assert len({digest(job, kernels) for kernels in builds}) == 1
