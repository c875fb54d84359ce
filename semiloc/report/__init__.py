"""The papers that a workshop takes home: the report, the list by address, the GeoJSON."""
