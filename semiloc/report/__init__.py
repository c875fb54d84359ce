"""Writes what leaves the room: the report, the address list and the GeoJSON."""
