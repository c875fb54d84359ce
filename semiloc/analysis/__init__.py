"""Computes figures about plans and fronts. It reads no files and words nothing for a page."""
