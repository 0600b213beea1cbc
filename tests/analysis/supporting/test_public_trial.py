"""The indomethacin trial, whose fourth site has three subjects and no event."""

import json
from math import log

from pytest import approx

from app.intake.arrangement import Upload
from app.stats.estimable import NotEstimable
from tests.analysis.supporting.trial import Supported
from tests.support.reviews import BINARY, plan_with

MODEL = {"type": "comparison", "endpoint": "primary", "measure": "odds-ratio"}
COVARIATES = [
    {"column": "age", "type": "number"},
    {"column": "gender", "type": "category"},
    {"column": "risk", "type": "number"},
]


def test_models_and_poolability_match_r(public_data):
    plan = plan_with(
        sizes=(602,),
        arms=[{"name": "Placebo", "code": "0_placebo", "control": True}, {"name": "Drug", "code": "1_indomethacin"}],
        key={"assigned": "rx"},
        subjects={"id": "id", "site": "site"},
        endpoint=BINARY | {"column": "outcome", "event": "1_yes", "no_event": "0_no", "measure": "odds-ratio"},
        analyses=[
            MODEL | {"covariates": COVARIATES},
            MODEL | {"covariates": "site"},
            {"type": "poolability", "endpoint": "primary"},
            {"type": "poolability", "endpoint": "primary", "smallest": 25},
        ],
    )
    review = Supported(plan, Upload("indo_rct.csv", (public_data / "indo-rct/indo_rct.csv").read_bytes()))
    found, known = review.found, json.loads((public_data / "indo-rct/expected.json").read_text())
    for place, name in enumerate(("logistic", "logistic_by_site")):
        [effect], wanted = found[place].panels[0].effects, known["pancreatitis"][name]
        assert (log(effect.estimate.value), effect.p) == approx((wanted["coefficient"], wanted["wald_p_hc0"]), rel=1e-6)
    assert "as when a group has no events" in review.text
    # anova(glm(y ~ rx + site, binomial), glm(y ~ rx * site, binomial), test = "Rao"),
    # without 4_Case, and with it in 3_UK
    apart, merged = found[2].parts[0], found[3].parts[0]
    assert (apart.tests.interaction.p, merged.tests.interaction.p) == approx((0.7135749312, 0.7466175646), rel=1e-6)
    assert isinstance(apart.panel.effects[-1].estimate.value, NotEstimable)
