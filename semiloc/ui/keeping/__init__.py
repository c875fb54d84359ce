"""Keeps a visitor's work in their own browser: in its address bar, its history and IndexedDB."""
