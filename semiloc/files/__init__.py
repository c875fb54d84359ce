"""Reading and writing files. Internal: see `semiloc` for the public API."""
