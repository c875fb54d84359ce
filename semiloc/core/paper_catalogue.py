"""Defines the catalogue T1 to T16 after the paper, with its waste rates."""

from semiloc.core.messages import Message
from semiloc.core.study import Arrangement

CURRENCY = "EUR"
WASTE_RATES = {"glass": 0.6, "plastic": 1.2, "paper": 1.5, "organic": 4.76}
CLASSES = {"adaptation": 2300.0, "new_truck": 144_000.0}
# Saved studies hold this text, by which it is found when it no longer applies.
NOTE = Message(
    "The prices of T1 to T4 and the 4.76 L of organic waste per inhabitant are inferred from the "
    "paper's tables (Coimbra, 2012). The other prices and waste rates are assumed."
)

_BRAND_CLASS = {1: None, 2: "adaptation", 3: "new_truck"}
_ROWS = [  # brand, cost, litres by waste type
    (1, 2450, 800, 800, 800, 800),
    (1, 2530, 800, 800, 800, 1000),
    (1, 2600, 800, 800, 800, 1600),
    (1, 2760, 800, 800, 800, 2000),
    (1, 2610, 800, 800, 1000, 1000),
    (1, 2680, 800, 800, 1000, 1600),
    (1, 2840, 800, 800, 1000, 2000),
    (1, 2770, 1000, 1000, 1000, 1000),
    (1, 2840, 1000, 1000, 1000, 1600),
    (1, 3000, 1000, 1000, 1000, 2000),
    (2, 9000, 3000, 3000, 3000, 3000),
    (2, 10000, 3000, 3000, 3000, 5000),
    (3, 20000, 3000, 3000, 3000, 12000),
    (3, 20000, 3000, 3000, 4000, 9000),
    (3, 21000, 3000, 3000, 4000, 12000),
    (3, 22000, 3000, 3000, 4000, 15000),
]
ARRANGEMENTS = tuple(
    Arrangement(
        id=f"T{number}",
        cost=float(cost),
        capacity=dict(zip(WASTE_RATES, map(float, litres), strict=True)),
        brand=f"Brand {brand}",
        cost_class=_BRAND_CLASS[brand],
    )
    for number, (brand, cost, *litres) in enumerate(_ROWS, start=1)
)
