"""The CDISC pilot's conduct, severity and liver tests, against the answers that R gave."""

import json
from datetime import date
from pathlib import Path

import pypdfium2
import pyreadstat
from pytest import approx

from app.intake.arrangement import Upload
from app.plans.loading import load_plan
from app.reports.pdf import pdf
from tests.support.reviews import Reviewed

PLAN = (Path(__file__).with_name("plans") / "cdisc-pilot-safety.yaml").read_text()
DISPLAYS = """
analyses:
  - type: over-visits
    title: Liver
    table: labs
    visit: AVISIT
    date: ADT
    baseline: {column: ABLFL, is: Y}
    test: PARAMCD
    value: AVAL
    measures: [{label: ALT, code: ALT}]
  - {type: time-to-first-event, title: Skin, where: {column: CQ01NAM, is: DERMATOLOGIC EVENTS}}
"""


def reviewed(plan, folder, *names):
    files = [Upload(Path(name).name, (folder / name).read_bytes()) for name in names]
    return Reviewed(load_plan("plan.yaml", plan), *files, cutoff=date(2015, 6, 30))


def flat(counts):
    return {**counts.arms, "Total": counts.total}


def test_the_pilots_disposition_severity_and_liver_tests(public_data):
    folder = public_data / "cdisc-pilot"
    expected = json.loads((folder / "expected.json").read_text())
    review = reviewed(PLAN, folder, "adam/adsl.xpt", "adam/adae.xpt", "adam/adlbhy.xpt")
    welfare = review.results.welfare

    fates = {each.name: each.subjects for each in welfare.disposition.reasons} | {
        "COMPLETED": welfare.disposition.completed
    }
    for arm, counts in expected["disposition"]["DCDECOD"].items():
        assert {name: flat(each)[arm] for name, each in fates.items()} == counts
    assert flat(welfare.deaths.subjects) == expected["disposition"]["deaths"]

    worst = {each.name.upper(): flat(each.subjects) for each in review.closed.adverse_events.severities[0].worst}
    assert {name: n for name, n in worst.items() if n["Total"]} == expected["teae"]["subjects_by_worst_AESEV"]

    shares = {each.name: each for each in welfare.laboratory.liver.shares}
    names = {
        "ALT above 3 times": "ALT_gt_3xULN",
        "AST above 3 times": "AST_gt_3xULN",
        "Bilirubin at least 2 times": "BILI_gt_2xULN",
    }
    for name, key in names.items():
        want = expected["liver_tests"][key]
        assert (flat(shares[name].subjects), flat(shares[name].of)) == (want["subjects"], want["evaluable"])
    assert "WITHDRAWAL BY SUBJECT 27 (10.6%)" in review.open_text
    assert "ADVERSE EVENT" not in review.open_text


def test_the_pilots_changes_and_times_to_a_first_event_are_those_that_its_own_programs_derived(public_data):
    folder = public_data / "cdisc-pilot"
    plan = PLAN.replace("first_dose: TRTSDT", "first_dose: TRTSDT, last_seen: RFENDT") + DISPLAYS
    found = reviewed(plan, folder, "adam/adsl.xpt", "adam/adae.xpt", "adam/adlbhy.xpt").results.supporting.found
    labs, times = (pyreadstat.read_xport(folder / "adam" / name)[0] for name in ("adlbhy.xpt", "adtte.xpt"))

    alt = labs[(labs["PARAMCD"] == "ALT") & (labs["AVISITN"] > 0)]
    changes = (alt["AVAL"] - alt["BASE"]).groupby([alt["AVISIT"].str.strip(), alt["TRTA"]]).mean()
    later = found[0].measures[0].visits[1:]
    assert {(v.name, arm): each.mean for v in later for arm, each in v.changes.arms.items()} == approx(dict(changes))
    assert [each.name for each in later] == [f"Week {week}" for week in (2, 4, 6, 8, 12, 16, 20, 24)]

    curves = found[1].curves
    for arm, rows in times.groupby("TRTA"):
        assert found[1].events.arms[arm] == (rows["CNSR"] == 0).sum()
        assert curves.arms[arm].at_risk == [(rows["AVAL"] >= day).sum() for day in curves.times]


def test_the_pilots_japanese_terms_reach_the_pdf(public_data):
    plan = (
        PLAN[: PLAN.index("adverse_events:")] + "adverse_events: {term: AETERM}\n" + PLAN[PLAN.index("populations:") :]
    )
    review = reviewed(plan, public_data / "cdisc-pilot", "adam/adsl.xpt", "dataset-json/ae-japanese.json")
    document = review.closed_document
    safety = document.sections[4].model_copy(update={"blocks": document.sections[4].blocks[:2]})
    [page, *_] = pypdfium2.PdfDocument(pdf(document.model_copy(update={"sections": [safety]})))
    assert safety.blocks[1].type == "figure"
    assert "アプリケーションサイトの紅斑" in page.get_textpage().get_text_range()
