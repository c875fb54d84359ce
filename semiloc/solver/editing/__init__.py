"""Small changes to one plan, which leave the rest of it as it is."""
