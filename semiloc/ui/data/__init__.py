"""The pieces of the page "Your data"."""
