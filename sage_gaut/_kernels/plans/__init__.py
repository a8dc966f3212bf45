"""
Plain descriptions of decoders and of transmissions, which pickle without Sage.

A plan holds only NumPy arrays, SciPy matrices and numbers. It is what a worker receives. Its method
``compile`` turns it into objects of the compiled kernels, and its ``fingerprint`` is what a checkpoint
stores. ``fingerprints.py`` says what goes into each fingerprint, and ``field_kernels.py`` chooses the kernels
that serve a field.
"""
