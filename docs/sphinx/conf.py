"""Sphinx's settings. manual.py gathers the sources, and runs it."""

import inspect
import re
from collections.abc import Iterator
from typing import Any, ClassVar

from docutils.nodes import Element, document, entry
from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers import PythonLexer
from pygments.token import Error, Generic, Operator
from sphinx.addnodes import desc_signature, pending_xref
from sphinx.application import Sphinx
from sphinx.util.inspect import stringify_signature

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
autodoc_typehints = "signature"
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 100  # a longer signature has one parameter on each line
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


def signature_as_written(app: Sphinx, kind: str, name: str, item: Any, *_: Any) -> tuple[str, str] | None:
    """Show a name such as ``MatrixLike``, which autodoc would replace by all the types that it stands for."""
    if kind not in ("function", "method", "class"):
        return None
    signature = inspect.signature(item)
    parameters = [parameter for parameter in signature.parameters.values() if parameter.name != "self"]
    text = stringify_signature(signature.replace(parameters=parameters), unqualified_typehints=True)
    arguments, _, result = text.partition(" -> ")
    if kind == "class":
        return arguments, ""
    return arguments, result


def mark_annotations(app: Sphinx, doctree: document) -> None:
    for signature in doctree.findall(desc_signature):
        for link in signature.findall(pending_xref):
            link["is_annotation"] = True
            if link["reftarget"][0].isupper():
                link["reftype"] = "obj"  # Sphinx looks only for a class, and would miss an alias


def leave_foreign_type(app: Sphinx, environment: Any, link: pending_xref, text: Element) -> Element | None:
    """A type such as ``int`` has no page here, and stays plain text. Any other broken link is a warning."""
    if link.get("is_annotation"):
        return text
    return None


def search_everywhere(app: Sphinx, doctree: document) -> None:
    """Docstrings name a class or a method alone, in whichever module or class it is described."""
    for link in doctree.findall(pending_xref):
        if link["refdomain"] == "py":
            link["refspecific"] = True


def mark_numbers(app: Sphinx, doctree: document) -> None:
    """A browser would break 3.5e-3 at its minus sign, where a table is narrow."""
    for cell in doctree.findall(entry):
        if re.fullmatch(r"[\d.]+e-\d+", cell.astext()):
            cell["classes"].append("number")


def setup(app: Sphinx) -> None:
    app.add_lexer("sage-session", SageSession)
    app.connect("autodoc-process-signature", signature_as_written)
    app.connect("doctree-read", mark_annotations)
    app.connect("missing-reference", leave_foreign_type)
    app.connect("doctree-read", search_everywhere)
    app.connect("doctree-read", mark_numbers)
