"""Speeds as ratios to peers in one run, and the error rates that the manual quotes."""
