"""Writes a sweep's subject and obstacles, which are kept in English, in the current language."""

from collections.abc import Sequence
from typing import NamedTuple

from semiloc.analysis.certainty import Sweep, SweepStep
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.display.places import Places
from semiloc.text.facilities import size_label
from semiloc.text.formatting import brand_name, id_in_words
from semiloc.text.languages import ENGLISH, in_language
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _

WALK, WASTE, PRICES = Message("Longest walk"), Message("Waste growth"), Message("Prices")


class PriceChoice(NamedTuple):
    """The ids of what a sweep may make dearer or cheaper."""

    label: str
    arrangements: Sequence[str] = ()
    classes: Sequence[str] = ()


def price_choices(study: Study) -> dict[str, PriceChoice]:
    """Return the choices by their English labels, which stay when the language changes."""
    with in_language(ENGLISH):
        names = [choice.label for choice in _price_choices(study)]
    return dict(zip(names, _price_choices(study), strict=True))


def price_subject(label: str) -> Message:
    return Message("Price: {priced}", priced=label)


def subject_name(study: Study, sweep: Sweep) -> str:
    """Look the subject up, since some are too short for `translate_saved` to recognise."""
    known: dict[str, Message] = {WALK: WALK, WASTE: WASTE}
    for name, choice in price_choices(study).items():
        known[price_subject(name)] = price_subject(choice.label)
    return translate_saved(known.get(sweep.subject, sweep.subject))


def step_trouble(places: Places, step: SweepStep) -> str:
    """Say why a step has no plan, or why its solver stopped."""
    saved = step.obstacles or [step.failure or ""]
    return places.render(*step.reasons) or " ".join(map(translate_saved, saved))


def _price_choices(study: Study) -> list[PriceChoice]:
    catalogue = study.arrangements
    choices = [PriceChoice(_("All types"), [item.id for item in catalogue])]
    for brand in dict.fromkeys(item.brand for item in catalogue if item.brand):
        ids = [item.id for item in catalogue if item.brand == brand]
        choices.append(PriceChoice(_("Types by {brand}", brand=brand_name(brand)), ids))
    for name in study.classes:
        choices.append(PriceChoice(_("Class {name}", name=id_in_words(name)), classes=[name]))
    for item in catalogue:
        label = _("Type {name}, {size}", name=item.id, size=size_label(study, {item.id: 1}))
        choices.append(PriceChoice(label, [item.id]))
    return choices
