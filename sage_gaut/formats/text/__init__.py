"""Matrices in text: finding them in a file, and the formats that their lines may have."""
