"""
The names that every doctest starts with: those of Sage's prompt, and none of ours.

The doctester imports this module once, and then forks a process for each file. Loading the package here
spares each of those processes a few seconds.
"""

from sage.repl.ipython_kernel.all_jupyter import *  # noqa: F403


def _load_package() -> None:
    import gc

    import igraph  # noqa: F401

    import sage_gaut

    for name in sage_gaut.__all__:
        getattr(sage_gaut, name)
    gc.freeze()  # or else each collection would go through all of Sage, and copy its memory


_load_package()
