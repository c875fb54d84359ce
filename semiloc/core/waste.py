"""Turns waste as towns know it, in kilograms a year, into the litres that the model needs."""

from dataclasses import dataclass, fields

from semiloc.core.curves import is_number
from semiloc.core.errors import input_error
from semiloc.core.messages import Message

DAYS_A_YEAR = 365


@dataclass(frozen=True)
class WasteFigures:
    """What a town knows of one stream of waste."""

    kg: float  # per resident and year
    density: float  # kilograms in a cubic metre, as it lies in the container
    days: float  # between two collections

    def __post_init__(self) -> None:
        for name in FIGURES:
            if not is_number(value := getattr(self, name)) or value <= 0:
                raise input_error(
                    "{name} must be a number above 0, found {found}", name=name, found=repr(value)
                )
            object.__setattr__(self, name, float(value))

    @property
    def litres(self) -> float:
        """Return one resident's litres between two collections, to four significant digits."""
        return float(f"{1000 * self.kg / self.density * self.days / DAYS_A_YEAR:.4g}")


FIGURES = tuple(field.name for field in fields(WasteFigures))
USUAL_WASTE = {  # all assumed
    "glass": WasteFigures(25, 300, 14),
    "paper": WasteFigures(45, 80, 7),
    "plastic": WasteFigures(20, 30, 7),
    "organic": WasteFigures(60, 300, 7),
    "residual": WasteFigures(150, 110, 7),
}
SORTED_WASTE = ("glass", "paper", "plastic")
_NAMES = {
    "glass": Message("glass"),
    "paper": Message("paper"),
    "plastic": Message("plastic"),
    "organic": Message("organic"),
    "residual": Message("residual"),
}


def waste_name(kind: str) -> str:
    """Return a message for one of the usual waste types. Any other keeps the town's own word."""
    return _NAMES.get(kind, kind)
