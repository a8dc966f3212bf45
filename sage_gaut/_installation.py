"""The command that messages recommend. It does not begin with ``sage -pip``, which not every Sage has."""

import shlex
import sys
import sysconfig
from pathlib import Path


def install_command(target: str = ".") -> str:
    """Return the command that installs into the Python that is running."""
    words = [sys.executable, "-m", "pip", "install"]
    is_virtual = sys.prefix != sys.base_prefix
    if not is_virtual and Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists():  # as on Debian
        words += ["--user", "--break-system-packages"]
    return shlex.join([*words, target])
