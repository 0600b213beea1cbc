"""The CDISC pilot's conduct, severity and liver tests, against the answers that R gave."""

import json
from datetime import date
from pathlib import Path

import pypdfium2

from app.intake.arrangement import Upload
from app.plans.loading import load_plan
from app.reports.pdf import pdf
from tests.support.reviews import Reviewed

PLAN = (Path(__file__).with_name("plans") / "cdisc-pilot-safety.yaml").read_text()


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
        "Bilirubin above 2 times": "BILI_gt_2xULN",
    }
    for name, key in names.items():
        want = expected["liver_tests"][key]
        assert (flat(shares[name].subjects), flat(shares[name].of)) == (want["subjects"], want["evaluable"])
    assert "WITHDRAWAL BY SUBJECT 27 (10.6%)" in review.open_text
    assert "ADVERSE EVENT" not in review.open_text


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
