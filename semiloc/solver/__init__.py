"""Finding and proving plans. Internal: see `semiloc` for the public API."""
