"""A synthetic trial with three arms, on which reference.R was run."""

import re
from functools import cache, cached_property
from typing import get_args

import numpy as np
import pandas as pd
from scipy.special import expit

from app.analysis.masking import as_reported
from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.document.blocks import Document, numbered
from app.reports.html import standalone_html
from app.reports.supporting import Place, supporting_blocks
from app.rules.base.which_review import Occasion
from tests.support.reviews import BINARY, plan_with, read, subjects_of, text_of

ARMS = [{"name": "Control", "code": "C", "control": True}, {"name": "Low", "code": "L"}, {"name": "High", "code": "H"}]
BASELINE = [{"column": "age", "type": "number"}, {"column": "sex", "type": "category"}]
SCORE = {"label": "Score", "type": "continuous", "column": "score", "better": "higher"}
RELAPSE = {"label": "Relapse", "type": "time-to-event", "time": "days", "status": "relapsed", "better": "lower"}


@cache
def table():
    random, n = np.random.default_rng(8), 360
    arm, age, male = np.resize(["C", "L", "H"], n), random.normal(60, 10, n).round(), random.random(n) < 0.5
    dose = (arm == "L") * 0.4 + (arm == "H") * 1.0
    died = random.random(n) < expit(-0.2 + 0.05 * (age - 60) - dose * (0.3 + 1.6 * male))
    time = np.ceil(random.exponential(60 * np.exp(0.5 * dose - 0.02 * (age - 60))))
    return pd.DataFrame(
        {
            "arm": arm,
            "age": age,
            "sex": np.where(male, "M", "F"),
            "site": random.choice(list("ABCDE"), n, p=[0.45, 0.3, 0.2, 0.03, 0.02]),
            "kept": np.where(random.random(n) < 0.8, "Y", "N"),
            "y": np.where(random.random(n) < 0.08, np.nan, died),
            "score": (20 + 3 * dose + 0.1 * age + random.exponential(5, n)).round(2),
            "days": np.minimum(time, 90),
            "relapsed": (time <= 90).astype(int),
        }
    )


class Supported:
    """A review's results, through their stored form, with only the supporting analyses' part of its report."""

    def __init__(self, plan, *uploads, number=1, cutoff=None, occasion=None):
        intake, provenance = (
            read(plan, *uploads, cutoff=cutoff),
            Provenance(plan=FileRecord.of("plan", b""), plan_version=1, files=[]),
        )
        fresh = analyse(
            plan, intake, intake.key, occasion or Occasion.planned(plan, number), None, provenance, control_is_a=True
        )
        self.results = Results.model_validate_json(fresh.model_dump_json())
        self.closed, self.found = self.results.closed, self.results.supporting.found
        self.plan = as_reported(plan, fresh)[0]

    @cached_property
    def text(self):
        sections = numbered({place: supporting_blocks(self.plan, self.results, place) for place in get_args(Place)})
        text = text_of(
            standalone_html(
                Document(label="closed", title="", review="", cutoff=None, synthetic=True, sections=sections)
            )
        )
        assert not re.search(r"\b(nan|inf|None)\b", text)
        return text


def plan_listing(*analyses, **sections):
    return plan_with(
        **{
            "sizes": (200, 360),
            "endpoint": BINARY,
            "arms": ARMS,
            "subjects": {"id": "id", "site": "site"},
            "baseline": BASELINE,
            "populations": {"kept": {"label": "Per protocol", "where": {"column": "kept", "is": "Y"}}},
            "supporting_endpoints": {"score": SCORE, "relapse": RELAPSE},
            "analyses": analyses,
        }
        | sections
    )


def final(*analyses, **sections):
    return Supported(plan_listing(*analyses, **sections), subjects_of(table()), number=2)


def numbers(effect):
    return [effect.estimate.value, *effect.estimate.interval]
