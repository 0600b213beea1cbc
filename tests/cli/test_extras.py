"""`interlock analyze --extra`."""

import json

import pytest

from app.cli.main import main
from tests.support.basics import EXAMPLE, synthetic

SAME_AS_PLANNED = """
supporting_endpoints:
  bleeding: {type: adverse-event, label: Bleeding, where: {column: term, is: Gastrointestinal haemorrhage}}
analyses:
  - {type: subgroups, endpoint: death, by: [sex]}
  - {type: comparison, endpoint: bleeding}
"""
IN_A_POPULATION = """
populations: {some: {label: Some, where: %s}}
analyses: [{type: description, title: Ages, columns: [age], population: some}]
"""


@pytest.fixture
def analyse(tmp_path, monkeypatch):
    data = synthetic(100)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("app.cli.analyze.written", lambda document, _: document.model_dump_json().encode())
    for file in (*data.blinded, data.key):
        (tmp_path / file.name).write_bytes(file.content)

    def run(*extras, plan=EXAMPLE.plan_text):
        (tmp_path / "plan.yaml").write_text(plan)
        command = ["analyze", "plan.yaml", *(file.name for file in (*data.blinded, data.key)), "--review", "1"]
        for place, text in enumerate(extras):
            (tmp_path / f"extra-{place}.yaml").write_text(text)
            command += ["--extra", f"extra-{place}.yaml"]
        if main([*command, "--cutoff", str(data.cutoff), "--out", "out"]):
            return None
        return [
            json.loads((tmp_path / "out" / name).read_text()) for name in ("results.json", "open.html", "closed.html")
        ]

    return run


def test_an_extra_finds_what_the_plans_own_analysis_would_and_changes_nothing_else(analyse):
    plain, (results, blinded, closed) = analyse(), analyse(SAME_AS_PLANNED)
    planned = analyse(plan=EXAMPLE.plan_text + SAME_AS_PLANNED.replace("- {", "- {at: every, "))[0]
    assert list(planned["supporting"]["found"]) == ["0", "1"]
    assert results["extras"][0]["supporting"] == planned["supporting"]
    # None of these subjects has the term, which only the extra names.
    assert [each["column"] for each in results["extras"][0]["findings"]] == ["term"]
    assert [results | {"extras": []}, blinded] == plain[:2]
    assert closed["sections"][1:-1] == plain[2]["sections"][1:]
    assert closed["sections"][-1]["title"] == "Extra analyses, not in the plan"


def test_a_population_gets_round_neither_the_mask_nor_a_review_of_safety_alone(analyse):
    plan = EXAMPLE.plan_text.replace("{name: First interim review,", "{name: First, masked: true, tests: safety,")
    conditions = ("{column: sex, is: F}", "{column: total_dose, is: 0}", "{column: died, is: 1}")
    results = analyse(*(IN_A_POPULATION % each for each in conditions), SAME_AS_PLANNED, plan=plan)[0]
    outcomes = [(list(each["supporting"]["found"]), each["supporting"]["withheld"]) for each in results["extras"]]
    assert outcomes == [(["0"], []), ([], [0]), ([], []), (["1"], [])]


def test_an_extra_that_does_not_fit_stops_the_command(analyse, capsys):
    assert analyse(SAME_AS_PLANNED + "rules: {}") is None
    assert "extra-0.yaml, line 7, rules:" in capsys.readouterr().err
