"""Place things that people want near, but not at their door."""
