"""
The classical automorphisms of a code: permutations, and those combined with factors and field automorphisms.

Such a map keeps the weight of every word, in the code and in its dual. So it is a symmetry of the graph that
joins each light word to its positions, and the library bliss finds all symmetries of a graph. If each
generator of those preserves the code, they are the code's whole group. If not, more words go into the graph.
"""
