"""Charts and legends."""
