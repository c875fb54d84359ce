"""The studies that come with semiloc."""

from functools import cache

from semiloc.errors import InputError
from semiloc.files.study_reader import load_study
from semiloc.messages import abbreviate
from semiloc.paths import EXAMPLES
from semiloc.study import Study


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/study.toml"))


@cache
def load_example(name: str) -> Study:
    if name not in example_names():
        raise InputError(
            f"there is no example called {name}; there are {abbreviate(example_names())}"
        )
    return load_study(EXAMPLES / name)
