"""Building codes around automorphisms, choosing their checks, and searching for good ones."""
