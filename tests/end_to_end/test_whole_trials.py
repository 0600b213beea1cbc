"""Whole trials, held both from files and on the server. The two must agree."""

import pypdfium2
from pytest import approx

from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from tests.support.reviews import text_of
from tests.support.scored_trial import Files, efficacy_bounds, hold, primary
from tests.support.site import ok


def judged(results):
    """Return all that was judged. Only the server numbers plans, and knows that a first review is the first."""
    apart = ("version", "assumes_earlier_reviews")
    events = [{name: value for name, value in event.items() if name not in apart} for event in results["ledger"]]
    return results["closed"], results["supporting"], events


def test_alpha_passes_through_three_reviews_to_the_pdf_and_a_signed_recommendation(trial, tmp_path):
    example, files, rejected = load_example("oncology-graph"), Files(tmp_path), []
    scenario = example.scenario
    trial.lock_plan(example.plan_text)
    for step in (*scenario.demo, *scenario.later):
        data = simulate(example, subjects=step.subjects, events=step.events, seed=scenario.seed)
        review, results = hold(trial, data), files.analyze(example.plan_text, data)
        assert judged(trial.results(review)) == judged(results)
        signed = ok(trial.sign(review))
        ok(trial.answer(signed))
        rejected.append({each["test"]: each["alpha"] for each in results["ledger"][-1]["rejections"]})
    assert rejected == [
        {"response": approx(0.005)},
        {"progression-free-survival": approx(0.0125)},
        {"overall-survival": approx(0.025)},
    ]
    assert signed["wording"] == "The board recommends that the trial be completed as planned."
    pages = pypdfium2.PdfDocument(files.out / "closed.pdf")
    in_pdf = " ".join(word for page in pages for word in page.get_textpage().get_text_range().split())
    on_site = text_of(ok(trial.page("member", "/ledger")))
    final_bound = f"{efficacy_bounds(results, 'overall-survival')[-1]:.3f}"
    tested = (example.plan.endpoints[name] for name in ("response", "progression", "survival"))
    for words in (final_bound, *(endpoint.label for endpoint in tested)):
        assert (words in in_pdf, words in on_site) == (True, True), words


def test_an_overrun_after_an_accepted_stop_keeps_the_bound_of_the_stop(trial, tmp_path):
    example, files = load_example("noninferiority-sequential"), Files(tmp_path)
    at_stop, at_end = (simulate(example, subjects=size, seed=example.scenario.seed) for size in (284, 300))
    trial.lock_plan(example.plan_text)
    interim = files.analyze(example.plan_text, at_stop)
    assert (primary(interim)["information"], primary(interim)["outcome"]) == (251, "efficacy")
    assert efficacy_bounds(interim) == approx([2.362], abs=5e-4)
    ok(trial.answer(ok(trial.sign(hold(trial, at_stop), "stop"))))
    final = files.analyze(example.plan_text, at_end, "--stopped")
    assert judged(trial.results(hold(trial, at_end))) == judged(final)
    rule = primary(final)
    assert (rule["information"], rule["basis"], rule["outcome"]) == (265, "overrun", "efficacy")
    assert efficacy_bounds(final)[-1] == efficacy_bounds(interim)[0]
    assert rule["repeated"]["interval"] == approx([-0.069, 0.147], abs=1e-3)
    assert "reason" not in rule["after_stopping"]
