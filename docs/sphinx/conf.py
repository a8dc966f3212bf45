"""Sphinx's settings. manual.py gathers the sources, and runs it."""

import re
from collections.abc import Iterator
from typing import Any, ClassVar

from docutils.nodes import entry
from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers import PythonLexer
from pygments.token import Error, Generic, Operator
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import sage_gaut

project = "sage_gaut"
release = sage_gaut.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline", "myst_parser"]

nitpicky = True
default_role = "math"  # as in Sage
mathjax3_config = {
    "tex": {
        "macros": {
            "GF": [r"\mathbf{F}_{#1}", 1],
            **{2 * letter: rf"\mathbf{{{letter}}}" for letter in "CNQRZ"},
        }
    }
}
highlight_language = "sage-session"
smartquotes_action = "D"  # for the `--` of Sage's INPUT lists

myst_heading_anchors = 4
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_space = myst_dmath_allow_digits = False

add_module_names = False
autodoc_typehints = "none"  # Sage's objects have no static types, so most would read `Any`
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"sage_gaut {release}"
html_static_path, html_css_files = ["manual.css"], ["manual.css"]
html_show_copyright = html_show_sourcelink = html_copy_source = False


class SageSession(RegexLexer):
    """Input after Sage's prompts, and output on all other lines."""

    tokens: ClassVar = {
        "root": [
            (r"((?:sage|\.\.\.\.): ?)(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }

    def get_tokens_unprocessed(self, text: str, *args: Any) -> Iterator[tuple[int, Any, str]]:
        # Sage reads more than Python does, such as `GAEDDecoder?`.
        for index, token, value in super().get_tokens_unprocessed(text, *args):
            yield index, Operator if token is Error else token, value


def search_everywhere(app: Sphinx, doctree: Any) -> None:
    """Docstrings name a class or a method alone, in whichever module or class it is described."""
    for link in doctree.findall(pending_xref):
        if link["refdomain"] == "py":
            link["refspecific"] = True


def mark_numbers(app: Sphinx, doctree: Any) -> None:
    """A browser would break 3.5e-3 at its minus sign, where a table is narrow."""
    for cell in doctree.findall(entry):
        if re.fullmatch(r"[\d.]+e-\d+", cell.astext()):
            cell["classes"].append("number")


def setup(app: Sphinx) -> None:
    app.add_lexer("sage-session", SageSession)
    app.connect("doctree-read", search_everywhere)
    app.connect("doctree-read", mark_numbers)
