"""Colours, names of places, phrases and tables that the pages and the papers share."""
