import math

import pytest

from semiloc.solver.proof.evidence import gaps


def test_the_gap_peaks_where_the_best_plan_changes():
    # At weight 0.5 both plans give 150, and the chord between the bounds gives 100.
    found = gaps([(100, 200), (200, 100)], {0.0: 100, 1.0: 100})
    assert found == {0: 0, 0.5: pytest.approx(50), 1: 0}


def test_a_weak_bound_between_two_strong_ones_is_ignored():
    assert max(gaps([(100, 100)], {0.0: 100, 0.3: 1, 1.0: 100}).values()) == 0


def test_no_percentage_bounds_the_distance_from_zero():
    assert gaps([(100, 5)], {0.0: 0, 1.0: 100})[0] == math.inf
