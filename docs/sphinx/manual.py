"""Build the manual into build/html, from the Markdown pages and the docstrings. A warning is an error."""

import re
import shutil
from pathlib import Path

import reference
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SOURCE, HTML = ROOT / "build/manual", ROOT / "build/html"


def links(page: Path) -> list[Path]:
    """The files that a Markdown page links to or shows, in their order."""
    targets = re.findall(r'(?:\]\(|src=")([^)"#:\s]+)[)"#]', page.read_text(encoding="utf-8"))
    return [path for target in targets if (path := (page.parent / target).resolve()).is_file()]


def write(name: str | Path, content: bytes) -> None:
    (SOURCE / name).parent.mkdir(parents=True, exist_ok=True)
    (SOURCE / name).write_bytes(content)


def toctree(caption: str, names: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *names, "```\n"])


def gather() -> None:
    """Copy the pages as they lie in the tree, so that their links hold. The README becomes the index."""
    readme = ROOT / "README.md"
    pages = sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("doctests/*.md")])
    for path in {linked for page in [readme, *pages] for linked in links(page)} - {readme, *pages}:
        write(path.relative_to(ROOT), path.read_bytes())
    for page in pages:
        write(page.relative_to(ROOT), page.read_bytes().replace(b"](../README.md", b"](../index.md"))
    layers = reference.pages()
    for layer, text in layers.items():
        write(f"reference/{layer}.rst", text.encode())

    # The README's table of pages comes last in it, so a page's last link gives its place.
    place = {path: number for number, path in enumerate(links(readme))}
    pages.sort(key=lambda page: place.get(page, float("inf")))
    contents = toctree("Manual", [page.relative_to(ROOT).as_posix() for page in pages])
    contents += toctree("Reference", [*(f"reference/{layer}" for layer in layers), "genindex"])
    write("index.md", readme.read_bytes() + contents.encode())


if __name__ == "__main__":
    for folder in (SOURCE, HTML):
        shutil.rmtree(folder, ignore_errors=True)
    gather()
    options = ["-W", "--keep-going", "-c", HERE, "-d", SOURCE / ".doctrees", SOURCE, HTML]
    raise SystemExit(build_main(list(map(str, options))))
