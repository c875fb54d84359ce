"""From an OpenStreetMap extract to a study."""
