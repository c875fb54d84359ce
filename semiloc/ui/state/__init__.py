"""Holds a visitor's session, and stores it in their browser and address bar."""
