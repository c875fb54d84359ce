"""Walking over streets: the graph, the two distances, routes and warnings."""
