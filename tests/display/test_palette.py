import numpy as np

from semiloc.display import palette
from semiloc.files.study.reader import load_example


def test_neighbouring_open_sites_never_share_a_colour():
    study, random = load_example("alta"), np.random.default_rng(1)
    places = np.array([site.lon + 1j * site.lat for site in study.sites])
    for count in range(2, len(places) + 1):
        is_open = random.permutation(len(places)) < count
        colours = np.array(palette.site_colours(study, is_open))[is_open]
        neighbours = abs(places[is_open, None] - places[is_open]).argsort(axis=1)[:, 1]
        assert (colours != colours[neighbours]).all()


def test_ramp_clips_to_its_ends():
    colours = palette.ramp(np.array([-1, 5, np.inf]), 0, 10)
    assert [colour.upper() for colour in colours] == list(palette.RAMP[::2])


def test_among_hundreds_of_candidates_the_nearest_open_site_has_another_colour():
    study = load_example("kotka-kerbs")
    narrowing = np.cos(np.radians(study.sites[0].lat))
    places = np.array([narrowing * site.lon + 1j * site.lat for site in study.sites])
    is_open = np.random.default_rng(1).random(len(places)) < 0.25
    colours = np.array(palette.site_colours(study, is_open))[is_open]
    neighbours = abs(places[is_open, None] - places[is_open]).argsort(axis=1)[:, 1]
    assert (colours != colours[neighbours]).all()


def test_a_site_keeps_the_colour_that_it_was_seen_in():
    study, random, kept = load_example("kotka-kerbs"), np.random.default_rng(2), {}
    for _ in range(5):
        is_open = random.random(len(study.sites)) < 0.25
        colours = palette.site_colours(study, is_open, kept)
        for site in np.flatnonzero(is_open):
            assert kept.setdefault(study.sites[site].id, colours[site]) == colours[site]
