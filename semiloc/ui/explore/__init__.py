"""The parts of the main page."""
