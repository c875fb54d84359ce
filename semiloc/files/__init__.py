"""Reads and writes users' files: first their formats, then their tables, then whole studies."""
