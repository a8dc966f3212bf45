"""Build the manual into build/html, from the Markdown pages and the docstrings. A warning is an error."""

import re
import shutil
from pathlib import Path

import reference
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SOURCE, HTML = ROOT / "build/manual", ROOT / "build/html"


def links(text: str, folder: Path) -> list[Path]:
    """The files that Markdown text in this folder links to or shows, in their order."""
    targets = re.findall(r'(?:\]\(|src=")([^)"#:\s]+)[)"#]', text)
    paths = [(folder / target).resolve() for target in targets]
    return [path for path in paths if path.is_file()]


def write(name: str | Path, content: bytes) -> None:
    (SOURCE / name).parent.mkdir(parents=True, exist_ok=True)
    (SOURCE / name).write_bytes(content)


def toctree(caption: str, names: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *names, "```\n"])


def table_of_contents(readme: str) -> str:
    """
    One list of pages for each group in the README's section "Manual".

    Sphinx warns of a page that is in no list, so the README cannot leave one out.
    """
    manual = readme.partition("\n## Manual\n")[2]
    contents = ""
    for group in manual.split("\n### ")[1:]:
        caption, _, table = group.partition("\n")
        pages = [path for path in links(table, ROOT) if path.suffix == ".md"]
        contents += toctree(caption, [page.relative_to(ROOT).as_posix() for page in pages])
    return contents


def gather() -> None:
    """Copy the pages as they lie in the tree, so that their links hold. The README becomes the index."""
    readme = ROOT / "README.md"
    pages = [*ROOT.glob("docs/*.md"), *ROOT.glob("doctests/*.md")]
    for page in [readme, *pages]:
        for path in links(page.read_text(encoding="utf-8"), page.parent):
            if path.suffix != ".md":
                write(path.relative_to(ROOT), path.read_bytes())
    for page in pages:
        write(page.relative_to(ROOT), page.read_bytes().replace(b"](../README.md", b"](../index.md"))

    reference_pages = reference.pages()
    for name, text in reference_pages.items():
        write(f"reference/{name}.rst", text.encode())

    index = readme.read_text(encoding="utf-8")
    index += table_of_contents(index)
    index += toctree(
        "Classes and functions", [*(f"reference/{name}" for name in reference_pages), "genindex"]
    )
    write("index.md", index.encode())


if __name__ in ("__main__", "sage.all"):  # the second is a script's name in SageMath 10.9
    for folder in (SOURCE, HTML):
        shutil.rmtree(folder, ignore_errors=True)
    gather()
    options = ["-W", "--keep-going", "-c", HERE, "-d", SOURCE / ".doctrees", SOURCE, HTML]
    raise SystemExit(build_main(list(map(str, options))))
