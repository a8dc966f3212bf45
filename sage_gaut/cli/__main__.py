"""``python3 -m sage_gaut.cli``, for a Sage whose scripts are not on the PATH."""

from sage_gaut.cli import main

raise SystemExit(main())
