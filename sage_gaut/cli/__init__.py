"""The ``sage-gaut`` command. It loads Sage only once a command needs it."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from sage_gaut.cli.parser import build_parser

_MODULES = {
    "simulate": "curves",
    "plot": "curves",
    "reproduce": "curves",
    "ensemble": "decoders",
    "catalog": "catalog",
}


def say(kind: str, message: object) -> None:
    print(f"sage-gaut: {kind}: {' '.join(str(message).split())}", file=sys.stderr)


def _show_warning(message: object, *details: Any, **more: Any) -> None:
    say("warning", message)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit code is 0; 1 if ``check`` says no; 2 for an error; 130 after Ctrl-C."""
    args = build_parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            commands = import_module(f"sage_gaut.cli.{_MODULES.get(args.command, 'codes')}")
            report = getattr(commands, args.command)(args)
        report.show(args.json)
    except KeyboardInterrupt:
        say("stopped", "interrupted")
        return 130
    except OSError as error:
        say("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except (ValueError, TypeError, ImportError, RuntimeError, MemoryError) as error:
        say("error", str(error) or type(error).__name__)
    else:
        return report.status
    return 2
