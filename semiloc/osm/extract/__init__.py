"""Downloads and reads OpenStreetMap extracts."""
