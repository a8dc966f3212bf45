"""
The sparse generalized automorphisms of a code, from its matrix alone.

A sparse invertible matrix is a permutation outside a few heavy rows. So the search has two halves.
``punctures`` and ``annealing`` propose permutations that nearly preserve the code, the first exhaustively and
the second by chance. ``completion`` then solves for the heavy rows. ``search`` shares the time among them.
``field_search`` and ``field_completion`` have what differs over GF(q).
"""
