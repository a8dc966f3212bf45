"""What the commands share: their reports, their options as keywords, their outputs and their workers."""

import json
import logging
import os
from argparse import Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from sage_gaut._files import is_stream

BP_OPTIONS = ("rule", "scale", "offset", "schedule", "precision")
CHANNEL_OPTIONS = ("channel", "ebn0_db", "esn0_db", "crossover", "erasure")


class Report(NamedTuple):
    data: object  # for --json
    text: str
    status: int = 0  # the exit code

    def show(self, as_json: bool) -> None:
        if as_json:
            print(json.dumps(self.data, indent=1))
        else:
            print(self.text)


def given(args: Namespace, *names: str) -> dict[str, Any]:
    """Return those of these options that the user set. The library has the defaults of the others."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def check_output(name: str | None, suffixes: Collection[str]) -> None:
    """Refuse an output before the work, so that none of the work is lost."""
    if name is None or is_stream(name):
        return
    path = Path(name).expanduser()
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"the output {name} must end in {' or '.join(suffixes)}")
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise ValueError(f"cannot write {name}: it needs to be a file in a writable folder that exists")


@contextmanager
def running_options(args: Namespace) -> Iterator[dict[str, Any]]:
    """Yield the keywords for the workers, the seed and the progress. A cluster stays connected meanwhile."""
    options = given(args, "workers", "seed", "progress")
    if args.scheduler is None:
        yield options
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            '--scheduler needs Dask: in the source folder, run `pip install ".[cluster]"`'
        ) from None
    with Client(args.scheduler, timeout=10) as client:
        try:
            yield options | {"executor": client.get_executor()}
        finally:
            if client.status != "running":  # closing it while it reconnects logs a traceback
                logging.getLogger("distributed.client").setLevel(logging.CRITICAL)


def _cell(value: object) -> str:
    return "-" if value is None else str(value)


def table(rows: list[dict[str, Any]]) -> str:
    """Return the rows in aligned columns, under their keys as headings."""
    headings = list(rows[0])
    cells = [headings]
    for row in rows:
        cells.append([_cell(value) for value in row.values()])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for line in cells:
        padded = [cell.ljust(width) for cell, width in zip(line, widths, strict=True)]
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)
