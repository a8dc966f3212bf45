"""Channels, and how the words of a code are sent over one."""
