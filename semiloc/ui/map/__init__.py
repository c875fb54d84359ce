"""Maps of a study and its plans."""
