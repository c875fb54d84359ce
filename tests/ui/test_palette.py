import numpy as np

from semiloc.files.examples import load_example
from semiloc.ui import palette


def test_few_open_sites_never_share_a_colour():
    study, random = load_example("alta"), np.random.default_rng(1)
    for _ in range(20):
        is_open = random.permutation(len(study.sites)) < len(palette.SITES)
        colours = np.array(palette.site_colours(study, is_open))[is_open]
        assert len(set(colours)) == len(palette.SITES)


def test_ramp_clips_to_its_ends():
    colours = palette.ramp(np.array([-1, 5, np.inf]), 0, 10)
    assert [colour.upper() for colour in colours] == list(palette.RAMP[::2])
