"""Writes the papers that go with a decision, the address list and the plan's GeoJSON."""
