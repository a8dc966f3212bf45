"""The decoders that a command names, and the command that designs one."""

from __future__ import annotations

import warnings
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import sage_gaut
from sage_gaut.cli.code_files import load, reader_options
from sage_gaut.cli.shared import (
    BP_OPTIONS,
    CHANNEL_OPTIONS,
    Report,
    check_output,
    flag_of,
    given,
    running_options,
)

if TYPE_CHECKING:
    from sage_gaut.code import GAutCode
    from sage_gaut.decoders.base import KernelDecoder

_STOPPING = ("stop_after", "stop_within")


def _is_file(name: str) -> bool:
    path = Path(name).expanduser()
    return (path.exists() and not path.is_dir()) or name.lower().endswith(".json")


def _options_of(name: str) -> tuple[str, ...]:
    """Return the options that apply to the decoder of this name."""
    name, plus, _ = name.upper().partition("+")  # in a series they apply to the first decoder
    options = ["soft"] if plus else []
    if "BP-" in name:
        options += BP_OPTIONS
        if "AED" in name:
            options.append("drop_rows")
    elif "SC" in name:
        options += ["rule", "detect"]
    if "AED" in name or "MBBP" in name:
        options += _STOPPING
    return tuple(options)


def _has_stopping_rule(decoder: KernelDecoder) -> bool:
    arguments = decoder.arguments()
    if "first" in arguments:
        return _has_stopping_rule(arguments["first"])
    return "stop_after" in arguments


def _with_stopping_rule(decoder: KernelDecoder, stopping: dict[str, int]) -> KernelDecoder:
    arguments = decoder.arguments()
    if "first" in arguments:
        arguments["first"] = _with_stopping_rule(arguments["first"], stopping)
    else:
        arguments |= stopping
    return decoder._rebuilt(decoder.code(), arguments)


def _from_file(path: str, code: GAutCode | None, stopping: dict[str, int]) -> KernelDecoder:
    """Load a decoder, which must be for the code if one is given. An ensemble gets the stopping options."""
    decoder = sage_gaut.load_decoder(path)
    own_code = decoder.code()
    if code is not None and (
        own_code != code or own_code.punctured_positions() != code.punctured_positions()
    ):
        raise ValueError(
            f"the decoder in {path} is for another code, {own_code.name()}; leave the code out to use that"
        )
    if stopping and _has_stopping_rule(decoder):
        return _with_stopping_rule(decoder, stopping)
    return decoder


def _check_that_options_apply(args: Namespace, names: list[str], files: dict[str, KernelDecoder]) -> None:
    applicable: set[str] = set()
    for name in names:
        if name not in files:
            applicable.update(_options_of(name))
        elif _has_stopping_rule(files[name]):
            applicable.update(_STOPPING)
    if args.drop_rows and "drop_rows" not in applicable:
        raise ValueError("--drop-rows is for GAED, AED and iGAED around BP, and none of them is asked for")
    unused = set(given(args, *BP_OPTIONS, *_STOPPING, "soft", "detect")) - applicable
    if args.code is None:
        unused.update(reader_options(args))
    for option in sorted(unused):
        warnings.warn(f"{flag_of(option)} applies to none of these decoders", stacklevel=1)


def chosen_decoders(args: Namespace) -> list[KernelDecoder]:
    """Return the decoders of ``--decoder``. A name is for the code given, or for that of the first file."""
    names = args.decoder or ["BP-30"]
    code = None if args.code is None else load(args)
    stopping = given(args, *_STOPPING)
    files = {name: _from_file(name, code, stopping) for name in names if _is_file(name)}
    if code is None:
        if not files:
            raise ValueError("name a code, or a decoder file with --decoder")
        first_decoder, *_ = files.values()
        code = first_decoder.code()
    _check_that_options_apply(args, names, files)

    decoders = []
    for name in names:
        if name in files:
            decoders.append(files[name])
        else:
            # The seed is fixed, since --seed changes the noise and not the decoder.
            decoders.append(sage_gaut.named_decoder(code, name, seed=0, **given(args, *_options_of(name))))
    return decoders


def ensemble(args: Namespace) -> Report:
    check_output(args.output, [".json", ".mat", ".npz"])
    C = load(args)
    goal = given(args, "paths", "iterations", "max_edges", "families", "label")
    goal |= given(args, *CHANNEL_OPTIONS, *_STOPPING, *BP_OPTIONS)
    goal |= given(args, "soft")
    if args.fallback is not None:
        goal["fallback"] = sage_gaut.named_decoder(C, args.fallback, seed=0)
    budget = given(args, "time_limit", "candidates")
    with running_options(args) as running:
        decoder = sage_gaut.design_ensemble(C, **goal, **budget, **running)
    sage_gaut.save_decoder(decoder, args.output)
    facts = {"code": C.name(), "decoder": decoder.label(), **decoder.cost()._asdict(), "file": args.output}
    return Report(facts, "\n".join(f"{name:12}{value}" for name, value in facts.items()))
