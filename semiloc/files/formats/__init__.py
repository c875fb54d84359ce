"""Turns the bytes of any supported file into a table or a collection of features."""
