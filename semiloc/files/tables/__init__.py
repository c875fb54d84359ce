"""Finds the meaning of a table: its columns, numbers, places and shapes."""
