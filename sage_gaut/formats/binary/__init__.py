"""Matrices in packed files, array files and workbooks."""
