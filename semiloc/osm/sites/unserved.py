"""Names the homes that have no kerb within reach, and the rule that is in the way."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from semiloc.core.messages import Message
from semiloc.core.study import Door, LeftOut, positions_of
from semiloc.network.plane import LocalPlane
from semiloc.osm.homes.sectors import name_homes
from semiloc.text.site_rules import why_left_out

PLACES_HEARD = 5  # the rule is the most common one among this many nearest places


def unserved_homes(
    doors: Sequence[Door], left_out: Sequence[LeftOut], plane: LocalPlane, max_walk: float
) -> Iterator[dict[str, object]]:
    """Yield the `homes`, their `people` and the `reason`, for each reason that some door has."""
    barred = [place for place in left_out if place.rule != "no homes"]
    tree, groups = KDTree(plane.to_metres(positions_of(barred))), defaultdict(list)
    for door in doors:
        xy, street = plane.to_metres([(door.lon, door.lat), (door.street_lon, door.street_lat)])
        rest_m = max_walk - float(np.hypot(*(xy - street)))
        found = np.asarray(tree.query(street, PLACES_HEARD, distance_upper_bound=max(rest_m, 0))[1])
        near = [barred[at] for at in found if at < len(barred)]
        # Junctions take only short pieces of a street, so they are seldom the cause.
        reasons = Counter(map(why_left_out, [p for p in near if p.rule != "junction"] or near))
        reason = Message("No kerb that a truck can use is that near, or it lacks the room.")
        if reasons:
            rule = reasons.most_common(1)[0][0]
            reason = Message("The nearer street has no place for a site. {rule}", rule=rule)
        groups[reason].append(door)
    for reason, own in groups.items():
        people = sum(door.inhabitants for door in own)
        yield {"homes": name_homes(own), "people": people, "reason": reason}
