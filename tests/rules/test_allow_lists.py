"""The blinded side knows of a rule only what its kind has opened."""

from typing import get_args

import pytest
import yaml
from pydantic import BaseModel

from app.plans.withholding import closed_places, for_the_blinded, is_partly_closed
from app.rules.base.blinded import Blinded
from app.rules.blinded_reestimation.blinded.allowed import ReestimationBlinded
from app.rules.boundaries.blinded import BoundariesBlinded
from app.rules.fisher.blinded import FisherBlinded
from app.rules.open import KINDS
from app.synthetic.examples import example_names, load_example
from tests.support.reviews import BINARY, Reviewed, counts, plan_with

WITHHELD = "withheld from the blinded side"


def sections_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for each in get_args(annotation) for section in sections_in(each)]


def has_field(section, dotted):
    name, _, rest = dotted.partition(".")
    if name not in section.model_fields:
        return False
    return rest in ("", "*") or any(
        has_field(each, rest) for each in sections_in(section.model_fields[name].annotation)
    )


def blinded_text(name, **board):
    example = load_example(name)
    plan = example.plan.model_copy(update={"board": example.plan.board.model_copy(update=board)})
    return plan, yaml.safe_load(for_the_blinded(plan, example.plan_text))


def test_a_kind_that_declares_nothing_shows_nothing():
    plan = load_example("binary-superiority").plan
    silent = Blinded(plan, plan.rules)
    assert silent.open_fields() == silent.result_fields == silent.endpoints_opened() == set()
    assert silent.stored.model_fields == silent.results(None, None, plan) == {}


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.fields.__name__)
def test_an_allow_list_names_only_fields_that_exist(kind):
    assert [name for name in kind.blinded.plan_fields if not has_field(kind.fields, name)] == []


@pytest.mark.parametrize("name", example_names())
def test_every_field_that_an_example_states_is_open_unless_its_plan_says_otherwise(name):
    assert list(closed_places(blinded_text(name, closed_adaptation_rule=False)[0])) == []


@pytest.mark.parametrize(
    ("name", "place"),
    [("survival-promising-zone", ("rules", "size")), ("diagnostic-accuracy", ("diagnostic", "promising_zone"))],
)
def test_a_closed_adaptation_rule_is_withheld_whole(name, place):
    plan, text = blinded_text(name, closed_adaptation_rule=True)
    assert list(closed_places(plan)) == [place]
    assert text[place[0]][place[1]] == WITHHELD
    assert "check" not in text


def test_a_field_is_closed_until_someone_opens_it(monkeypatch):
    monkeypatch.setattr(BoundariesBlinded, "plan_fields", BoundariesBlinded.plan_fields - {"efficacy.method"})
    monkeypatch.setattr(FisherBlinded, "plan_fields", FisherBlinded.plan_fields - {"events.label"})
    plan, text = blinded_text("binary-superiority")
    assert is_partly_closed(plan)
    bounds, safety = (
        next(each for each in text["rules"].values() if each["type"] == kind) for kind in ("boundaries", "fisher")
    )
    assert bounds["efficacy"]["method"] == WITHHELD
    assert bounds["endpoint"] != WITHHELD
    assert {group["label"] for group in safety["events"]} == {WITHHELD}


def test_a_results_field_is_closed_until_someone_opens_it(monkeypatch):
    plan = plan_with(
        endpoints={"primary": BINARY | {"expected": {"treatment": 0.2, "control": 0.4}}},
        rules={"size": {"type": "blinded-reestimation", "endpoint": "primary"}},
        open="blinded-reestimation",
    )
    review = Reviewed(plan, counts((15, 50), (20, 50)))
    stored = review.open.reestimations["size"].model_copy(update={"is_moot": True, "pending": 7})
    assert ReestimationBlinded(plan, plan.rules).allow_listed(stored) == stored.model_copy(update={"is_moot": False})
    monkeypatch.setattr(ReestimationBlinded, "result_fields", ReestimationBlinded.result_fields - {"curve"})
    with pytest.raises(ValueError, match="curve"):
        Reviewed(plan, counts((15, 50), (20, 50)))
