"""Builds a study from OpenStreetMap: the extract, then streets, homes and sites."""
