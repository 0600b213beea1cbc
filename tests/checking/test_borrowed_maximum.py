"""A rule whose endpoint is not the one that the reviews count."""

import pytest

from app.cli.main import main
from tests.ledger.scored_trial import ENDPOINTS, plan, rule


@pytest.mark.parametrize(
    ("population", "fields", "is_found"), [("few", {}, True), ("few", {"maximum": 160}, False), (None, {}, False)]
)
def test_a_rule_on_another_population_is_told_to_state_its_maximum(tmp_path, capsys, population, fields, is_found):
    written = plan(
        endpoints=ENDPOINTS | {"w": ENDPOINTS["w"] | {"population": population}},
        others={"second": rule("w", **fields)},
        populations={"few": {"label": "Few", "where": {"column": "age", "at_least": 65}}},
        families={"both": {"order": ["primary", "second"]}},
    )
    file = tmp_path / "plan.json"
    file.write_text(written.model_dump_json(by_alias=True, exclude_unset=True))
    assert not main(["check", str(file)])
    assert ("takes its maximum from reviews" in capsys.readouterr().out) == is_found
