"""Matrices and maps from and to Sage's objects, arrays and records."""
