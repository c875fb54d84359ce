"""Bounds, the gap, and the proof that no plan is missing."""
