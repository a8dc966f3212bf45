"""
Making codes.

- ``construction`` builds a code around an automorphism, and ``invariant`` has all the codes of some maps.
- ``puncturing`` makes a code from a longer one, and ``conjugation`` raises the Δ of a code's automorphism.
- ``best`` looks for the greatest distance.
- ``search`` looks for the code on which GAED fails least. Its candidates come from ``sources``, such as the
  matrices of ``orbits``, and must pass ``screening``.
"""
