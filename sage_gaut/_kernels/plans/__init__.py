"""
Plain descriptions of decoders and of transmissions, which pickle without Sage.

A plan holds only NumPy arrays, SciPy matrices, numbers and other plans. It is what a worker receives. Its
method ``compile`` turns it into objects of the compiled kernels, and its ``fingerprint`` is what a checkpoint
stores. ``fingerprints.py`` says what goes into each fingerprint, and ``field_kernels.py`` chooses the kernels
that serve a field.

The plan of a decoder is a small tree. Its leaves are in ``bp.py``, ``osd.py``, ``sc.py`` and ``function.py``.
``path.py`` puts a decoder between two maps, ``ensemble.py`` chooses among such paths, and ``fallback.py``
puts two decoders in series.
"""
