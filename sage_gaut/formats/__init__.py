"""
Files of matrices, of codes and of decoders. Reading one never unpickles or evaluates anything.

- ``matrices``, ``codes`` and ``decoders`` have the public functions.
- ``reading`` leads from the bytes of a matrix file to its matrix. It uses the readers in ``text`` and
  ``binary``, which return the classes of ``parsed``.
- ``options`` holds what the user says about a file, and ``remarks`` finds what the file says about itself.
- ``elements`` turns the numbers that were found into elements of a field.
- ``structure`` checks the JSON of code files and decoder files, and ``decoder_arrays`` writes .mat and .npz.
"""
