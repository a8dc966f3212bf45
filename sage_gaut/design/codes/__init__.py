"""
Making codes.

``construction`` builds a code around an automorphism, and ``puncturing`` makes one from a longer code.
``search`` looks for the code on which GAED fails least, among the candidates that ``screening`` draws.
"""
