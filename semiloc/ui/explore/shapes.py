"""What the quick sliders do to a curve."""

from semiloc.curves import Curve


def strength(curve: Curve) -> float:
    return max(abs(value) for _, value in curve.points)


def reach(curve: Curve) -> float:
    return curve.points[-1][0]


def stretched(shape: Curve, to_strength: float, to_reach: float) -> Curve:
    """The same shape with another largest value and another last distance."""
    taller, wider = to_strength / (strength(shape) or 1), to_reach / (reach(shape) or 1)
    return Curve(tuple((round(x * wider, 6), round(y * taller, 6) + 0.0) for x, y in shape.points))
