"""Public trials, from plan files alone, against the answers that R gave. Each goes both ways in: files and upload."""

import json
from pathlib import Path

import pytest
from pytest import approx

from app.cli.main import main
from app.intake.arrangement import Upload
from tests.support.reviews import text_of
from tests.support.site import ok

PLANS = Path(__file__).with_name("plans")


def close(value):
    return approx(value, rel=1e-6)


@pytest.fixture(params=["analyze", "upload"])
def reviews(request, tmp_path):
    """Holds a review at each cut-off. Returns each one's closed results and the text of its closed report."""

    def by_command(plan, files, cutoffs):
        previous = []
        for cutoff in cutoffs:
            out = tmp_path / cutoff
            assert main(["analyze", str(plan), *map(str, files), "--out", str(out), "--cutoff", cutoff, *previous]) == 0
            previous = ["--previous", str(out / "results.json")]
            yield json.loads((out / "results.json").read_text())["closed"], text_of((out / "closed.html").read_text())

    def by_upload(plan, files, cutoffs):
        trial = request.getfixturevalue("trial")
        trial.lock_plan(plan.read_text())
        uploads = [Upload(file.name, file.read_bytes()) for file in files]
        for cutoff in cutoffs:
            review = trial.review(ok(trial.upload(uploads, cutoff, who="statistician")))
            page = ok(trial.page("member", f"/reviews/{review['id']}/closed-report"))
            yield trial.results(review)["closed"], text_of(page)

    return lambda *given: list((by_command if request.param == "analyze" else by_upload)(*given))


def expected_of(folder):
    return json.loads((folder / "expected.json").read_text())


def assert_binary(endpoint, expected, treatment, control):
    for arm, side in ((treatment, "treatment"), (control, "control")):
        outcomes = endpoint["outcomes"]["arms"][arm]
        want = expected[side]
        assert (outcomes["events"], outcomes["n"], outcomes["missing"]) == (
            want["events"],
            want["n"],
            want["missing_outcome"],
        )
    contrast = endpoint["contrasts"][treatment]
    assert contrast["fisher_p"] == close(expected["fisher_p"])
    assert contrast["comparison"]["estimate"]["value"] == close(expected["risk_difference"])
    # The reference is treatment minus control; here positive z favours treatment, and lower is better.
    assert contrast["comparison"]["statistic"]["z"] == close(-expected["z_pooled"])


def assert_summary(row, expected, arms):
    for code, name in arms.items():
        got, want = row["summary"]["total"] if code == "Total" else row["summary"]["arms"][name], expected[code]
        assert (got["n"], got["missing"]) == (want["n"], want["missing"])
        assert [
            got[k] for k in ("mean", "sd", "median", "minimum", "maximum", "lower_quartile", "upper_quartile")
        ] == close([want["mean"], want["sd"], want["median"], want["min"], want["max"], *want["q1_q3_sas"]])


def test_indomethacin_crosses_at_its_second_look(public_data, reviews):
    expected = expected_of(public_data / "indo-rct")
    [(closed, text)] = reviews(PLANS / "indo-rct.yaml", [public_data / "indo-rct/indo_rct.csv"], ["2011-07-31"])

    assert_binary(closed["endpoints"]["pancreatitis"], expected["pancreatitis"], "Indomethacin", "Placebo")
    assert_binary(closed["endpoints"]["bleeding"], expected["bleeding"], "Indomethacin", "Placebo")
    arms = {"0_placebo": "Placebo", "1_indomethacin": "Indomethacin", "Total": None}
    assert_summary(closed["baseline"][0], expected["baseline"]["age"], arms)
    assert_summary(closed["baseline"][1], expected["baseline"]["risk"], arms)

    rule = closed["boundaries"]["primary"]
    bounds = [look["bounds"]["efficacy"] for look in rule["looks"]]
    assert [bound["z"] for bound in bounds] == approx(expected["monitoring"]["z_boundary"], abs=1e-3)
    assert [bound["nominal_p"] for bound in bounds] == approx(expected["monitoring"]["nominal_p_two_sided"], rel=1e-3)
    assert rule["outcome"] == "efficacy"

    adjusted, stratified = (
        closed["endpoints"][name]["contrasts"]["Indomethacin"]["comparison"] for name in ("adjusted", "stratified")
    )
    by_site, cmh = expected["pancreatitis"]["logistic_by_site"], expected["pancreatitis"]["cmh_by_site"]
    assert (adjusted["statistic"]["z"] ** 2, adjusted["estimate"]["value"]) == close(
        (by_site["rao_chisq"], by_site["odds_ratio"])
    )
    assert (stratified["statistic"]["z"] ** 2, stratified["estimate"]["value"]) == close(
        (cmh["chisq"], cmh["odds_ratio"])
    )

    for figure in (
        "27/295 (9.2%)",
        "52/307 (16.9%)",
        "0.00534",
        "the efficacy bound is crossed, in favour of Indomethacin",
    ):
        assert figure in text


def test_the_stroke_trial_look_by_look(public_data, reviews):
    expected = expected_of(public_data / "ist")
    cutoffs = ["1993-12-31", "1994-12-31", "1995-08-31", "1996-05-31"]
    held = reviews(PLANS / "ist.yaml", [public_data / "ist/ist.csv"], cutoffs)

    design, looks = expected["looks"]["design"], expected["looks"]["results"]
    for number, ((closed, _), want) in enumerate(zip(held, looks, strict=True), start=1):
        assert_binary(closed["endpoints"]["death_14_days"], want, "Aspirin", "No aspirin")
        rule = closed["boundaries"]["primary"]
        so_far = rule["looks"][:number]
        assert [look["bounds"]["fraction"] for look in so_far] == close(design["information_fraction"][:number])
        assert [look["bounds"]["efficacy"]["z"] for look in so_far] == approx(design["z_boundary"][:number], abs=1e-3)
        assert [look["z"] for look in so_far] == close([-each["z_pooled"] for each in looks[:number]])
        assert (rule["outcome"], rule["is_final"]) == ("continue", number == 4)

    final, text = held[-1]
    for name, endpoint in final["endpoints"].items():
        assert_binary(endpoint, expected[name], "Aspirin", "No aspirin")
    assert_summary(
        final["baseline"][0], expected["baseline"]["AGE"], {"N": "No aspirin", "Y": "Aspirin", "Total": None}
    )
    assert final["baseline"][4]["missing"]["total"] == expected["baseline"]["RATRIAL"]["Total"]["(blank)"]
    assert "Major bleed: 109/9,720 (1.1%) on Aspirin against 57/9,715 (0.6%) on No aspirin" in text


LOW, HIGH = "Xanomeline Low Dose", "Xanomeline High Dose"


def assert_tally(tally, expected):
    assert {**tally["subjects"]["arms"], "Total": tally["subjects"]["total"]} == expected["subjects"]
    assert {**tally["events"]["arms"], "Total": tally["events"]["total"]} == expected["records"]
    assert tally["fisher_p"] == close(
        {LOW: expected["fisher_p_low_vs_placebo"], HIGH: expected["fisher_p_high_vs_placebo"]}
    )


def test_the_cdisc_pilot_from_xpt(public_data, reviews):
    folder = public_data / "cdisc-pilot"
    expected, files = expected_of(folder), [folder / f"adam/{name}.xpt" for name in ("adsl", "adae", "adtte")]
    [(closed, text)] = reviews(PLANS / "cdisc-pilot.yaml", files, ["2015-06-30"])

    events, teae = closed["adverse_events"], expected["teae"]
    assert list(events["overview"][0]["subjects"]["arms"].values()) == [65, 77, 76]
    kinds = ("any", "serious_AESER_Y", "related_AEREL_POSSIBLE_or_PROBABLE", "fatal_AEOUT_FATAL")
    for tally, kind in zip(events["overview"][:4], kinds, strict=True):
        assert_tally(tally, teae[kind])
    terms = {term["name"]: term for each in events["organ_classes"] for term in each["terms"]}
    assert (len(events["organ_classes"]), len(terms)) == (teae["distinct_socs"], teae["distinct_terms"])
    for tally, want in zip(events["organ_classes"], teae["top3_soc"], strict=False):
        assert tally["name"] == want["term"]
        assert_tally(tally, want)
    for want in teae["top10_preferred_terms"]:
        assert_tally(terms[want["term"]], want)

    arms = {name: name for name in ("Placebo", LOW, HIGH, "Total")}
    for row, column in zip(closed["baseline"], ("AGE", "WEIGHTBL", "MMSETOT", "DURDIS"), strict=False):
        assert_summary(row, expected["baseline"][column], arms)
    for arm, pair in ((LOW, "low_vs_placebo"), (HIGH, "high_vs_placebo")):
        assert_binary(closed["endpoints"]["discontinued"], expected["discontinued_for_ae"][pair], arm, "Placebo")
        skin, want = (
            closed["endpoints"]["skin"]["contrasts"][arm]["comparison"],
            expected["time_to_dermatologic_event"][pair],
        )
        assert (skin["statistic"]["z"], skin["estimate"]["value"]) == close(
            (-want["logrank_z"], want["cox_efron"]["hr"])
        )

    curves = closed["endpoints"]["skin"]["curves"]
    for arm, curve in curves["arms"].items():
        for want in expected["time_to_dermatologic_event"]["kaplan_meier"][arm]["at"]:
            place = curves["times"].index(want["day"])
            assert (curve["at_risk"][place], curve["event_free"][place]["value"]) == close(
                (want["at_risk"], want["survival"])
            )

    safety = closed["safety_tests"]["safety"]
    assert safety["level"] == approx(0.05 / 6)
    flagged = [(test["label"], test["arm"]) for test in safety["tests"] if test["worse_in"]]
    assert flagged == [("Any adverse event", LOW), ("Pruritus", LOW), ("Pruritus", HIGH)]
    assert closed["boundaries"]["high-dose"]["looks"][0]["bounds"]["fraction"] == approx(170 / 200)
    for figure in (
        "65 (75.6%) [281] 77 (91.7%) [412] 76 (90.5%) [433]",
        "fatal but is not marked serious",
        "Efron ties",
    ):
        assert figure in text


def test_treatment_emergence_from_the_pilots_partial_dates(public_data, tmp_path):
    folder, plan = public_data / "cdisc-pilot", tmp_path / "plan.yaml"
    text = (PLANS / "cdisc-pilot.yaml").read_text()
    plan.write_text(text.replace("start: ASTDT\n  treatment_emergent: TRTEMFL", "start: AESTDTC\n  end: AEENDTC"))
    files = [str(folder / name) for name in ("adam/adsl.xpt", "sdtm/ae.xpt", "adam/adtte.xpt")]
    assert main(["analyze", str(plan), *files, "--out", str(tmp_path)]) == 0
    any_event = json.loads((tmp_path / "results.json").read_text())["closed"]["adverse_events"]["overview"][0]
    assert_tally(any_event, expected_of(folder)["teae"]["any"])
