"""What the quick sliders do to a curve."""

from semiloc.curves import Curve


def curve_strength(curve: Curve) -> float:
    return max(abs(value) for _, value in curve.points)


def curve_reach(curve: Curve) -> float:
    return curve.points[-1][0]


def stretch_curve(shape: Curve, to_strength: float, to_reach: float) -> Curve:
    """The same shape with another largest value and another last distance."""
    taller, wider = to_strength / (curve_strength(shape) or 1), to_reach / (curve_reach(shape) or 1)
    return Curve(tuple((round(x * wider, 6), round(y * taller, 6) + 0.0) for x, y in shape.points))


def reverse_curve(curve: Curve, *, is_nuisance: bool) -> Curve:
    """The same distances and sizes, the strongest at the door. A nuisance lies below 0."""
    values = [-abs(y) if is_nuisance else y for _, y in curve.points]
    ordered = sorted(values, reverse=not is_nuisance)
    return Curve(tuple((x, y + 0.0) for (x, _), y in zip(curve.points, ordered, strict=True)))
