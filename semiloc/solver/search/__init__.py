"""Good plans at any size, by local search. Every plan is real; none is proven."""
