"""Run Sage's doctester over the docstrings and every Markdown page, or over the files that are named."""

import os
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EVERYTHING = [ROOT / "sage_gaut", ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("doctests/*.md")]


def doctester() -> list[str]:
    """Debian's ``sage -t`` would leave the virtual environment, so its script runs under this Python."""
    own = Path(sys.executable).with_name("sage")
    if own.exists():
        return [str(own), "-t"]
    return [sys.executable, "/usr/bin/sage-runtests", "--optional=sage"]


def as_docstring(markdown: str) -> str:
    """The doctester reads no Markdown. This makes a page one docstring, with the same line numbers."""
    return 'r"""' + textwrap.indent(re.sub(r"(?m)^```.*", "", markdown), "    ") + '"""\n'


def main(paths: list[Path]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        files, pages = [path for path in paths if path.suffix != ".md"], []
        for path in sorted(set(paths) - set(files)):
            if "\nsage: " in (text := path.read_text(encoding="utf-8")):
                pages.append(Path(folder, f"{path.parent.name}-{path.stem}.py"))
                pages[-1].write_text(as_docstring(text), encoding="utf-8")
        log = Path(folder, "log")
        options = [
            "--force-lib",
            "--warn-long=60",
            "--random-seed=0",
            f"--logfile={log}",
            "-p",
            os.cpu_count(),
        ]
        run = subprocess.run([*doctester(), *map(str, options + files + pages)], cwd=folder, check=False)
        for page in pages:
            # The warning of a slow example may stand between the name and the count.
            counted = rf"(?m)^sage -t .*{re.escape(page.name)}\n(?:(?!sage -t ).*\n)*? +\[[1-9]\d* test"
            if not re.search(counted, log.read_text()) and not run.returncode:
                sys.exit(f"the doctester ran no example of {page.stem}")
        return run.returncode


if __name__ == "__main__":
    raise SystemExit(main([Path(name).resolve() for name in sys.argv[1:]] or EVERYTHING))
