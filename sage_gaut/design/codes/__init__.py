"""Making codes: around an automorphism, by puncturing, and by a search for the one that fails least."""
