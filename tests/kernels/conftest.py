"""These tests import no Sage, so that they also run under the sanitizers."""

from importlib import import_module

import pytest

from sage_gaut._kernels import AVAILABLE


@pytest.fixture(params=AVAILABLE)
def kernels(request):
    return import_module(f"sage_gaut._kernels.{request.param}")
