"""Writes the files that go with a decision: the report, the address list and the GeoJSON."""
