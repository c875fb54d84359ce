"""Jobs, threads and stored fronts."""
