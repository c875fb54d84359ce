"""The problem that a study and a scenario make, its plans, and the front of the efficient ones."""
