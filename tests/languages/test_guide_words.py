"""The guided start shows no English on any step of a town that is read from a map."""

from semiloc.text.languages import in_language
from tests.languages.page_text import english_in, page_texts
from tests.languages.pseudo import CODE, pseudo_on_offer, widened
from tests.osm.maps import village
from tests.support import lane
from tests.ui.app_driver import open_app
from tests.ui.data.forms import press, upload
from tests.ui.workshop.room import visit

NAMES = "Lane mixed Town town.osm und"  # the last joins lists in the pseudo-language


def test_no_step_shows_english():
    with pseudo_on_offer(), in_language(CODE):
        app, texts = open_app(lane(), "data", language=CODE), []
        upload(app, widened("OpenStreetMap extract"), dict([village(120).upload()]))
        for _ in range(5):
            texts += page_texts(app)
            press(app, widened("Next"))
        texts += page_texts(app)
    study = visit(app).study
    names = [*(street.name for street in study.streets), *study.ids["arrangement"]]
    assert not (english := english_in(texts, " ".join([NAMES, *names]))), "\n".join(english)
