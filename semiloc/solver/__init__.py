"""Finds the efficient plans of a problem and proves them."""
