"""Finds the candidate sites, and decides how much fits at each."""
