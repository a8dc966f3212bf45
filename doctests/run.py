"""Run Sage's doctester over the docstrings, the tutorials here, the README and the manual."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def doctester() -> list[str]:
    """Debian's ``sage -t`` would leave the virtual environment, so its script runs under this Python."""
    own = Path(sys.executable).with_name("sage")
    if own.exists():
        return [str(own), "-t"]
    return [sys.executable, "/usr/bin/sage-runtests", "--optional=sage"]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        # The doctester reads no Markdown. Blank lines in place of the fences keep the line numbers.
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("doctests/*.md")]:
            text = re.sub(r"(?m)^```.*", "", page.read_text(encoding="utf-8"))
            if "sage: " in text:
                Path(folder, page.stem).with_suffix(".rst").write_text(text, encoding="utf-8")
        files = [ROOT / "sage_gaut", *sorted(Path(folder).glob("*.rst"))]
        command = [
            *doctester(),
            "--force-lib",
            "--warn-long=60",
            "--random-seed=0",
            "-p",
            str(os.cpu_count()),
            *map(str, files),
        ]
        return subprocess.run(command, cwd=folder, check=False).returncode


if __name__ == "__main__":
    raise SystemExit(main())
