"""
Plain descriptions of decoders and of transmissions, which pickle without Sage.

Checkpoints store the fingerprints, so those of existing plans must never change: a new option may
enter a fingerprint only where it differs from its default.
"""
