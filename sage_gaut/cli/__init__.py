"""
The ``sage-gaut`` command.

``parser`` defines the commands, from the groups of options in ``options``. Each command is a function of the
same name, which takes the parsed arguments and returns a ``Report``. Its module is imported only when it
runs, so that Sage is loaded only by the commands that need it.
"""

import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from sage_gaut.cli.parser import build_parser

_MODULE_OF_COMMAND = {
    "construct": "codes",
    "info": "codes",
    "check": "codes",
    "design": "codes",
    "find": "codes",
    "simulate": "curves",
    "plot": "curves",
    "reproduce": "reproduction",
    "ensemble": "decoders",
    "catalog": "catalog",
}
_STATUS_OF_AN_ERROR = 2
_STATUS_AFTER_CTRL_C = 130


def say(kind: str, message: object) -> None:
    one_line = " ".join(str(message).split())
    print(f"sage-gaut: {kind}: {one_line}", file=sys.stderr)


def _show_warning(message: object, *details: object, **more: object) -> None:
    say("warning", message)


def _run(args: Namespace) -> int:
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        module = import_module(f"sage_gaut.cli.{_MODULE_OF_COMMAND[args.command]}")
        command = getattr(module, args.command)
        report = command(args)
    report.show(args.json)
    return report.status


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit code is 0; 1 if ``check`` says no; 2 for an error; 130 after Ctrl-C."""
    args = build_parser().parse_args(argv)
    try:
        return _run(args)
    except KeyboardInterrupt:
        say("stopped", "interrupted")
        return _STATUS_AFTER_CTRL_C
    except OSError as error:
        if error.filename:
            say("error", f"{error.filename}: {error.strerror}")
        else:
            say("error", error)
        return _STATUS_OF_AN_ERROR
    except (ValueError, TypeError, ImportError, RuntimeError, MemoryError) as error:
        say("error", str(error) or type(error).__name__)
        return _STATUS_OF_AN_ERROR
