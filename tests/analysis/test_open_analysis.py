"""What the open report may depend on."""

from functools import partial
from io import BytesIO
from typing import get_args

import numpy as np
import pandas as pd
import pytest

from app.endpoints import open as endpoint_kinds
from app.intake.arrangement import Upload
from app.plans.loading import load_plan
from app.rules import open as rule_kinds
from app.rules.base.outline import Opened
from app.synthetic.examples import example_names, load_example
from app.synthetic.simulation import simulate
from tests.endpoints.categorical.cases import categories_with_all_open
from tests.endpoints.supplied.cases import supplied_with_all_open
from tests.support.reviews import Reviewed, bounds_rule, plan_with, rows, subjects_of
from tests.support.site import EXAMPLE, synthetic

OPENED = load_plan("plan.yaml", f"{EXAMPLE.plan_text}\nopen: [pooled-outcomes, pooled-safety]\n")


def table(upload):
    return pd.read_csv(BytesIO(upload.content), dtype=str, keep_default_na=False)


def upload(name, frame):
    return Upload(name, frame.to_csv(index=False).encode())


@pytest.mark.parametrize("plan", [EXAMPLE.plan, OPENED], ids=["closed outcomes", "pooled outcomes"])
def test_no_key_changes_it_even_inside_a_file_that_is_sorted_by_arm(plan):
    (subjects, events), random = synthetic(200).blinded, np.random.default_rng(1)
    reviews = []
    for share in (0.5, 0.2, 0.9):
        unblinded = table(subjects).assign(arm=np.where(random.random(200) < share, "Drug", "Placebo"))
        reviews.append(Reviewed(plan, upload(f"{share}.csv", unblinded.sort_values("arm")), events))
    assert (
        len({review.open_html for review in reviews}) == len({review.open.model_dump_json() for review in reviews}) == 1
    )
    assert len({review.closed_html for review in reviews}) == 3


def test_outcomes_and_adverse_events_change_it_only_if_the_plan_opens_them():
    data = synthetic(200)
    subjects, events = data.blinded
    others = [upload("subjects.csv", table(subjects).assign(died="Y")), upload("adverse_events.csv", table(events)[:5])]
    for plan, is_same in ((EXAMPLE.plan, True), (OPENED, False)):
        one, other = Reviewed(plan, subjects, events, data.key), Reviewed(plan, *others, data.key)
        assert (one.open_html == other.open_html) == is_same


def example_with_all_open(name):
    example = load_example(name)
    data = simulate(example, subjects=example.scenario.subjects, seed=1)
    return example.plan.model_copy(update={"open": get_args(Opened)}), data.blinded, table(data.key)


def measurements_with_all_open():
    endpoint = {
        "type": "continuous",
        "column": "y",
        "label": "Score",
        "better": "lower",
        "expected": {"difference": -1, "sd": 2},
    }
    rules = bounds_rule() | {"size": {"type": "blinded-reestimation", "endpoint": "primary"}}
    subjects = pd.DataFrame({"id": range(100), "y": np.random.default_rng(1).normal(size=100)})
    key = subjects[["id"]].assign(arm=["T", "C"] * 50)
    return (
        plan_with(endpoints={"primary": endpoint}, rules=rules, open=get_args(Opened)),
        [upload("subjects.csv", subjects)],
        key,
    )


def counted_rules_with_all_open():
    events = {"label": "Death", "endpoint": "primary"}
    rules = bounds_rule() | {
        "stages": {
            "type": "one-sample",
            "endpoint": "primary",
            "arm": "Treatment",
            "null_rate": 0.6,
            "stages": [{"subjects": 10, "efficacy": 2}],
        },
        "pause": {"type": "pause", "events": events, "at_least": 20, "in_any_arm": True},
        "toxicity": {"type": "toxicity", "events": events, "arms": "Treatment", "rate": 0.3, "alpha": 0.05},
        "joint": {
            "type": "conditions",
            "label": "Futility",
            "advice": "futility",
            "all": [{"endpoint": "primary", "z": {"below": 0}}],
        },
        "size": {"type": "unblinded-reestimation", "boundaries": "primary", "target_power": 0.8, "maximum": 400},
    }
    subjects = pd.DataFrame({"id": range(100), "y": np.random.default_rng(1).integers(2, size=100)})
    key = subjects[["id"]].assign(arm=["T", "C"] * 50)
    return plan_with(rules=rules, open=["pooled-outcomes"]), [upload("subjects.csv", subjects)], key


WITH_A_KEY = [name for name in example_names() if load_example(name).plan.needs_a_key]
SWAPPED = {name: partial(example_with_all_open, name) for name in WITH_A_KEY} | {
    "categories": categories_with_all_open,
    "counted rules": counted_rules_with_all_open,
    "measurements": measurements_with_all_open,
    "supplied": supplied_with_all_open,
}


def test_the_key_is_swapped_for_every_registered_kind():
    plans = [*(load_example(name).plan for name in example_names()), measurements_with_all_open()[0]]
    plans.append(supplied_with_all_open()[0])
    plans += [categories_with_all_open()[0], counted_rules_with_all_open()[0]]
    used = {type(each) for plan in plans for each in (*plan.outline.endpoints.values(), *plan.outline.rules.values())}
    assert used == {kind.fields for kind in (*endpoint_kinds.KINDS, *rule_kinds.KINDS)}


@pytest.mark.parametrize("name", SWAPPED)
def test_no_open_report_changes_with_its_key(name):
    plan, blinded, key = SWAPPED[name]()
    secret = plan.secret_columns()
    shuffled = key.assign(**{column: np.roll(key[column], 7) for column in secret})
    lopsided = key.assign(**{each: shuffled[each].where(key.index % 3 == 0, key[each].max()) for each in secret})
    one, other = (Reviewed(plan, *blinded, upload("key.csv", each)) for each in (key, lopsided))
    assert (one.open_html, one.open.model_dump_json()) == (other.open_html, other.open.model_dump_json())
    assert one.closed_html != other.closed_html


def test_a_blank_site_is_not_counted_as_a_site():
    table = [row for site in ("North", "South", None) for row in rows((1, 3), (1, 3), site=site)]
    review = Reviewed(plan_with(subjects={"id": "id", "site": "site"}), subjects_of(table))
    assert (review.open.accrual.known_sites, review.open.accrual.sites["Not recorded"]) == (2, 6)
    assert "Sites with subjects 2" in review.open_text
    assert "Not recorded 6 (33.3%)" in review.open_text
