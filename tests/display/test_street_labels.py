from itertools import combinations

import pytest
import shapely
from shapely import affinity

from semiloc.display.street_labels import LETTER_WIDTH, label_scales, street_labels
from semiloc.files.study.reader import load_example
from semiloc.network.street_lines import street_lines


@pytest.mark.parametrize("metres_per_pixel", [0.3, 1, 3])
def test_names_that_show_together_do_not_touch(metres_per_pixel):
    labels = street_labels(street_lines(load_example("kotka-kerbs")))

    def box(label):
        half = 12 * LETTER_WIDTH * len(label.text) / 2
        turned = affinity.rotate(shapely.box(-half, -6, half, 6), label.angle, use_radians=True)
        return affinity.translate(turned, *label.xy / metres_per_pixel)

    scales = zip(labels, label_scales(labels, 12), strict=True)
    shown = [label for label, scale in scales if scale >= metres_per_pixel]
    assert len({label.text for label in shown}) > 15
    assert not any(one.intersects(other) for one, other in combinations(map(box, shown), 2))
