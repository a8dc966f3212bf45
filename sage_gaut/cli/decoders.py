"""The decoders that a command names, and the command that designs one."""

import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

import sage_gaut
from sage_gaut.cli.code_files import load, reader_options
from sage_gaut.cli.shared import BP_OPTIONS, CHANNEL_OPTIONS, Report, check_output, given, workers

_STOPPING = ("stop_after", "stop_within")


def _is_file(name: str) -> bool:
    path = Path(name).expanduser()
    return (path.exists() and not path.is_dir()) or name.lower().endswith(".json")


def _options_of(name: str) -> tuple[str, ...]:
    """The flags that apply to a decoder."""
    name = name.upper()
    options: list[str] = []
    if "BP-" in name:
        options += BP_OPTIONS
        if "AED" in name:
            options.append("drop_rows")
    elif "SC" in name:
        options.append("rule")
    if "AED" in name or "MBBP" in name:
        options += _STOPPING
    return tuple(options)


def _from_file(path: str, C: Any, stopping: dict[str, int]) -> tuple[Any, tuple[str, ...]]:
    """The decoder, and the flags that applied to it."""
    decoder = sage_gaut.load_decoder(path)
    own, arguments = decoder.code(), decoder.arguments()
    if C is not None and (own != C or own.punctured_positions() != C.punctured_positions()):
        raise ValueError(
            f"the decoder in {path} is for another code, {own.name()}; leave the code out to use that"
        )
    if not stopping or "stop_after" not in arguments:
        return decoder, ()
    return type(decoder)(own, **arguments | stopping), _STOPPING


def chosen_decoders(args: Namespace) -> list[Any]:
    """Those of ``--decoder``. A name is for the code given, or else for that of the first decoder file."""
    wanted, C = args.decoder or ["BP-30"], None if args.code is None else load(args)
    files = {name: _from_file(name, C, given(args, *_STOPPING)) for name in wanted if _is_file(name)}
    if C is None and not files:
        raise ValueError("name a code, or a decoder file with --decoder")
    applied = {name for one in wanted for name in (files[one][1] if one in files else _options_of(one))}
    if args.drop_rows and "drop_rows" not in applied:
        raise ValueError("--drop-rows is for GAED, AED and iGAED around BP, and none of them is asked for")
    unused = [
        *given(args, *BP_OPTIONS, *_STOPPING).keys() - applied,
        *(reader_options(args) if C is None else ()),
    ]
    for name in sorted(unused):
        warnings.warn(f"--{name.replace('_', '-')} applies to none of these decoders", stacklevel=1)
    C = next(iter(files.values()))[0].code() if C is None else C
    # --seed changes the noise, not the decoder
    return [
        files[name][0]
        if name in files
        else sage_gaut.named_decoder(C, name, seed=0, **given(args, *_options_of(name)))
        for name in wanted
    ]


def ensemble(args: Namespace) -> Report:
    check_output(args.output, [".json", ".mat", ".npz"])
    C = load(args)
    goal = given(args, "paths", "iterations", "max_edges", "families", "label")
    goal |= given(args, *CHANNEL_OPTIONS, *_STOPPING, *BP_OPTIONS)
    with workers(args) as where:
        decoder = sage_gaut.design_ensemble(C, **goal, **given(args, "time_limit", "candidates"), **where)
    sage_gaut.save_decoder(decoder, args.output)
    facts = {"code": C.name(), "decoder": decoder.label(), **decoder.cost()._asdict(), "file": args.output}
    return Report(facts, "\n".join(f"{name:12}{value}" for name, value in facts.items()))
