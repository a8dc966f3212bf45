"""Run Sage's doctester over the docstrings and every Markdown page, or over the files that are named."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from importlib.util import find_spec
from pathlib import Path

# Under `sage doctests/run.py`, __file__ may be one of Sage's.
ROOT = Path(sys.argv[0]).resolve().parents[1]
EVERYTHING = [ROOT / "sage_gaut", ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("doctests/*.md")]


def doctester() -> list[str]:
    """Not ``sage -t``: SageMath 10.9 has none, and Debian's would leave the virtual environment."""
    sage_folders = find_spec("sage").submodule_search_locations
    if any(Path(folder, "doctest/__main__.py").exists() for folder in sage_folders):
        return [sys.executable, "-m", "sage.doctest"]
    return [sys.executable, shutil.which("sage-runtests") or "sage-runtests", "--optional=sage"]


def as_docstring(markdown: str) -> str:
    """The doctester reads no Markdown. This makes a page one docstring, with the same line numbers."""
    return 'r"""' + textwrap.indent(re.sub(r"(?m)^```.*", "", markdown), "    ") + '"""\n'


def write_pages(paths: list[Path], folder: Path) -> list[Path]:
    """Write each Markdown page that has examples as a Python file, and return those files."""
    pages = []
    for path in sorted(paths):
        text = path.read_text(encoding="utf-8")
        if "\nsage: " in text:
            page = folder / f"{path.parent.name}-{path.stem}.py"
            page.write_text(as_docstring(text), encoding="utf-8")
            pages.append(page)
    return pages


def main(paths: list[Path]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        sources = [path for path in paths if path.suffix != ".md"]
        pages = write_pages([path for path in paths if path.suffix == ".md"], Path(folder))
        log = Path(folder, "log")
        options = [
            "--force-lib",
            "--warn-long=60",
            "--random-seed=0",
            "--environment=preloaded",
            f"--logfile={log}",
            "-p",
            str(os.cpu_count()),
        ]
        search_path = [str(ROOT / "doctests"), *filter(None, [os.environ.get("PYTHONPATH")])]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(search_path)}
        environment["OPENBLAS_NUM_THREADS"] = "1"  # the files already run on every core
        run = subprocess.run(
            [*doctester(), *options, *sources, *pages], cwd=folder, env=environment, check=False
        )
        if run.returncode:
            return run.returncode
        for page in pages:
            # The warning of a slow example may stand between the name and the count.
            counted = (
                rf"(?m)--random-seed.*{re.escape(page.name)}\n(?:(?!.*--random-seed).*\n)*? +\[[1-9]\d* test"
            )
            if not re.search(counted, log.read_text()):
                sys.exit(f"the doctester ran no example of {page.stem}")
        return 0


if __name__ in ("__main__", "sage.all"):  # the second is a script's name in SageMath 10.9
    raise SystemExit(main([Path(name).resolve() for name in sys.argv[1:]] or EVERYTHING))
