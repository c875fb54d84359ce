"""Everything that a workshop makes, and the forms in which it is saved."""
