"""The pages of the Workshop menu."""
