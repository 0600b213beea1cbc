"""The reports and the R script can still be drawn from results that were stored without a ledger."""

import gzip
from pathlib import Path

import pytest

from app.analysis.history.carried import ledger_of
from app.analysis.results import Results
from app.reports.closed_report import closed_report
from app.reports.html import standalone_html
from app.reports.r_script.script import r_script
from app.synthetic.examples import example_names, load_example

LINES = gzip.decompress(Path(__file__).with_name("results-1.jsonl.gz").read_bytes()).splitlines()


@pytest.mark.parametrize("place", range(len(LINES)))
def test_stored_results_give_a_closed_report_and_an_r_script(place):
    results = Results.model_validate_json(LINES[place])
    plan = next(plan for name in example_names() if (plan := load_example(name).plan).title == results.title)
    assert results.open.occasion.name in standalone_html(closed_report(plan, results))
    assert r_script(plan, results)
    accounts = ledger_of(results, plan).state.accounts.values()
    assert [sentence for account in accounts for look in account.looks for sentence in look.unknown] == []
