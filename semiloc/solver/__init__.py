"""Finds the efficient plans of a problem and proves them.

`score` is short for dissatisfaction. A `rate` is the dissatisfaction that a unit of money is worth.
Equation numbers are those of the paper, as docs/model.md lists them.
"""
