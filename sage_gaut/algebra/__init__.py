"""
Exact algebra over any finite field. Vectors are columns: a matrix ``T`` acts by ``x -> T x``.

The paper's theorems:

- Theorem 1, that T preserves a code exactly if it is block triangular in the basis of a code characterization
  matrix: ``group``, with those matrices in ``ccm``.
- Theorem 2, the code that such a matrix characterizes, and all matrices of one code: ``ccm``.
- Theorem 3, codes from the blocks of the Frobenius form: ``frobenius``.

Beyond them, ``invariant`` has the dimensions of the codes of one matrix, and ``lattice/`` all codes of any
matrices. ``subgroup``, ``matrices``, ``sparsify`` and ``polar`` work with the elements of the group.

Two searches: ``classical/`` for the monomial automorphisms of a code, and ``sparse/`` for the sparse ones.

The tools: ``words/`` for light words, ``linear/`` for fields and elimination, and ``convert/`` for
conversions.
"""
