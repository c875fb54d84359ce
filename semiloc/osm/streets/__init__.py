"""Turns the map's ways into a walking network with heights."""
