"""Whole chains of reviews give the results and reports that the release gave."""

import pytest

from tests.released import fixtures
from tests.released.chains import CHAINS
from tests.released.comparing import chain_differences, review_differences, value_differences


@pytest.mark.parametrize("name", CHAINS)
def test_a_chain_gives_what_was_released(name):
    if lines := list(chain_differences(name)):
        pytest.fail("\n".join([*lines[:40], f"To see it all: python -m tests.released show {name}"]), pytrace=False)


def test_every_frozen_chain_is_still_run():
    assert {path.name.removesuffix(".jsonl.gz") for path in fixtures.FOLDER.iterdir()} == set(CHAINS)


@pytest.mark.parametrize(
    ("frozen", "today", "differs"),
    [
        ({"z": 1.96}, {"z": 1.96 + 1e-9, "new": 1}, False),
        ({"n": 300}, {"n": 300.0}, False),
        ({"z": 1.96}, {"z": 1.960001}, True),
        ({"alpha": 1e-6}, {"alpha": 1.001e-6}, True),
        ({"z": None}, {}, True),
        ({"z": 0.0}, {"z": None}, True),
        ({"crossed": True}, {"crossed": 1}, True),
        ({"looks": [1]}, {"looks": [1, 2]}, True),
        ({"looks": [{"z": 1.0}]}, {"looks": [{"z": 2.0}]}, True),
    ],
)
def test_what_counts_as_a_difference(frozen, today, differs):
    assert bool(list(value_differences(frozen, today))) == differs


def test_a_changed_line_of_a_report_is_shown():
    frozen = {"results": {}, "open report": ["Same"], "closed report": ["Same", "z is 2.1"]}
    found = review_differences(frozen, frozen | {"closed report": ["Same", "z is 2.2"]})
    assert list(found) == ["closed report: - z is 2.1", "closed report: + z is 2.2"]
