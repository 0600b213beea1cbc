"""Small diagnostic plans and tables, and a review of them from CSV text to report text."""

import re
from textwrap import dedent

import pandas as pd

from app.analysis.history.opening import Since, open_ledger
from app.analysis.judging import judge_rules
from app.analysis.study_data import StudyData
from app.compat.diagnostic_section import Diagnostic
from app.endpoints.accuracy.reading.rows import series_of
from app.endpoints.accuracy.reading.scores import read_readings
from app.intake.files import read_tables
from app.intake.key import Key, key_in
from app.language.reading import Reading
from app.language.reviews import PlannedReview
from app.ledger.folding import Ledger
from app.plans.plan import Plan
from app.rules.base.report.cautions import Cautions
from app.rules.base.report.record import LedgerRecord
from app.rules.base.report.sections import ReportContext
from app.rules.base.which_review import Occasion
from app.rules.closed import RuleResults, reports_of
from app.tables.findings import stop_if_blocked
from app.tables.sheet import Sheet
from app.tables.trial_data import ConductData, TrialData

REVIEWS = [PlannedReview(name=f"Review {n}", subjects=size) for n, size in enumerate((200, 525, 900), start=1)]
ZONE = {"zone": [0.5, 0.9], "target_power": 0.9, "min_increase": 50, "futility_below": 0.2}
ENDPOINT = {"name": "A", "score": "score", "threshold": 0.5, "reference": "truth"}


def section_with(*, pairs="A", endpoint=None, readings=None, **fields):
    return Diagnostic.model_validate(
        {
            "readings": {"scores": "score", "series": "kind"} | (readings or {}),
            "endpoints": [ENDPOINT | {"name": name, "series": name} | (endpoint or {}) for name in pairs],
            "goals": {"sensitivity": 0.8, "specificity": 0.5},
            "maximum": 1300,
        }
        | fields
    )


def plan_of(section, reviews=REVIEWS):
    return Plan(
        title="A marker",
        subjects={"id": "id"},
        enrolment={"target": reviews[-1].size},
        reviews=reviews,
        diagnostic=section,
    )


def endpoints_of(section):
    return list(section.as_endpoints().values())


def data_of(enrolled=(), readings=None, feed=None):
    return TrialData(
        cutoff=None,
        cutoff_is_stated=False,
        subjects=pd.DataFrame({"safety_only": False}, index=pd.Index(enrolled)),
        populations=pd.DataFrame(),
        baseline=[],
        outcomes={},
        adjustments={},
        adverse_events=None,
        readings=readings,
        feed=feed,
        conduct=ConductData(),
        supporting=None,
    )


def sheet_of(table):
    text = dedent(table).lstrip() if isinstance(table, str) else table.to_csv(index=False)
    return Sheet(read_tables("data.csv", text.encode(), encoding=None)[0], Reading(), [])


def scored(cases, controls):
    """Subjects, from the number at each score."""
    groups = (("Y", cases), ("N", controls))
    return [(score, truth) for truth, group in groups for score, count in group.items() for _ in range(count)]


def right(sensitivity, specificity):
    """Subjects, from the (right, all) with the condition and without."""
    (found, cases), (cleared, controls) = sensitivity, specificity
    return scored({0.9: found, 0.1: cases - found}, {0.1: cleared, 0.9: controls - cleared})


def table_of(**pairs):
    rows = [(f"S{i:04d}", name, *row) for name, subjects in pairs.items() for i, row in enumerate(subjects)]
    return pd.DataFrame(rows, columns=["id", "kind", "score", "truth"])


def read_from_csv(section, table, key=None):
    sheet = sheet_of(table)
    enrolled = pd.Index(sheet.text("id").unique())
    readings = read_readings(endpoints_of(section), sheet, subject="id", enrolled=enrolled)
    reference = key_in(plan_of(section), sheet if key is None else sheet_of(key)).table.reset_index(drop=True)
    stop_if_blocked(sheet.findings)
    return readings, reference, enrolled


def as_read(section, table):
    """What intake makes of a `table_of`, in a tenth of the time. test_subjects.py holds the two to agree."""
    series = {each.name: series_of(each) for each in section.endpoints}
    table = table.sort_values(["id", "kind"], ignore_index=True)
    rows = pd.DataFrame({"subject": table["id"], "series": table["kind"].map(series), "order": 1.0})
    label = table["truth"].map({"Y": 1.0, "N": 0.0})
    return (
        rows.assign(**{"score:score": table["score"], "grey:score": False}),
        rows.assign(**{f"reference:{name}": label.where(table["kind"] == name) for name in series}),
        pd.Index(table["id"].unique()),
    )


class Reviewed:
    """One review whose result has been through its stored form and every part of the report."""

    def __init__(self, section, table, *, number=1, after=None, accept=True, key=None, reviews=REVIEWS, **occasion):
        if key is not None or not (isinstance(table, list) or "kind" in getattr(table, "columns", ())):
            readings, reference, enrolled = read_from_csv(section, table, key)
        else:
            readings, reference, enrolled = as_read(section, table_of(A=table) if isinstance(table, list) else table)
        planned = {"name": reviews[number - 1].name, "tests": reviews[number - 1].tests} if number else {}
        self.adaptations = [*after.adaptations, *(after.result.proposals if accept else [])] if after else []
        occasion = Occasion(number=number, **planned, **occasion)
        plan = plan_of(section, reviews)
        ledger = open_ledger(after.ledger if after else Ledger(), plan, None, occasion, Since(self.adaptations))
        study = StudyData(plan, data_of(enrolled, readings), Key(reference, b""), occasion, ledger.state.restart)
        judged = judge_rules(plan, study, ledger, [])
        stored = RuleResults.model_validate_json(judged.results.model_dump_json())
        self.section, self.result, self.ledger = section, stored.diagnostic, judged.ledger
        self.primary = self.result.pairs[0]
        context = ReportContext(
            written=plan.outline,
            plan=plan.outline,
            before=plan.outline,
            occasion=occasion,
            endpoints={},
            record=LedgerRecord(self.ledger, is_imported=False),
            cautions=Cautions(self.ledger.state),
            shows_efficacy=True,
        )
        self.tests, *others = reports_of(context, stored)
        (self.shown,) = self.tests.efficacy_sections(
            lambda name: [s for each in others for s in each.sections_beside(name)]
        )
        self.verdicts, self.monitoring = self.shown.verdicts, list(self.shown.detail)
        self.text = " ".join(" ".join([v.headline, *v.sentences]) for v in self.verdicts)
        assert "stopped" not in self.text

    def bounds(self, measure="sensitivity", pair=0):
        test = self.result.pairs[pair].tests[measure]
        return [*(look.used.efficacy_z for look in test.looks), *(later.bound for later in test.ahead)]

    def report(self):
        blocks = [*self.monitoring, *self.tests.endpoint_blocks()]
        text = " ".join(re.sub(r'"svg":"(\\.|[^"\\])*"', "", block.model_dump_json()) for block in blocks)
        assert not re.search(r"\b(nan|inf|None)\b", text)
        return text
