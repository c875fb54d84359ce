"""Distances and routes between sectors and sites, over the streets or from a table."""
