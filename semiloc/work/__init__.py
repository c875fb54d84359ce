"""Holds a visitor's work, its history and its saved forms. Nothing here uses Streamlit."""
