"""Where the figures of ``sage-gaut reproduce`` keep their checkpoints."""

from pathlib import Path


def checkpoint_folder(output_folder: Path, seed: int) -> Path:
    """Make and return the folder. Each seed has its own, since a checkpoint refuses another seed."""
    folder = output_folder / f"checkpoints-seed-{seed}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder
