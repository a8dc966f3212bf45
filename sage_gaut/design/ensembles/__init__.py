"""Searching for the ensemble that fails least, among all kinds of path."""
