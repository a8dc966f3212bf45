"""Exact algebra over any finite field. Vectors are columns: a matrix ``T`` acts by ``x -> T x``."""
