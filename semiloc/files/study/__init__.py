"""Opens and saves whole studies and scenarios."""
