"""The study and its scenario, and the errors, messages and arrays that every other part uses."""
