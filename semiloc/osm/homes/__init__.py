"""Finds where people live, and groups their homes into sectors."""
