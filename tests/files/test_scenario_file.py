import pytest

from semiloc.core.errors import InputError
from semiloc.core.scenario import Scenario
from semiloc.files.study.settings import load_scenario, read_scenario, scenario_toml
from tests.files.samples import awkward, files_of


def test_only_the_named_keys_change(tmp_path):
    (tmp_path / "far.toml").write_text("format = 1\nmax_walk = 400\n", encoding="utf-8-sig")
    base = awkward().scenario
    assert load_scenario(tmp_path / "far.toml", base) == base.updated({"max_walk": 400})


@pytest.mark.parametrize(
    "content", [scenario_toml(awkward().scenario), files_of(awkward())["study.toml"]], ids="ab"
)
def test_a_saved_scenario_reopens(content):
    assert read_scenario("a.toml", content, Scenario()) == awkward().scenario


@pytest.mark.parametrize(
    ("text", "message"),
    [("max_wlak = 1", "did you mean max_walk"), ("format = 2", "newer"), ("scenario = 1", "key")],
)
def test_faults_name_the_file(text, message):
    with pytest.raises(InputError, match=f"a.toml: .*{message}"):
        read_scenario("a.toml", text.encode(), Scenario())


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        load_scenario(tmp_path / "none.toml", Scenario())
