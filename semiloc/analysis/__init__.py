"""What a front or a plan means. Internal: see `semiloc` for the public API."""
