"""Small plans and tables, and a review of them without a server."""

import html
import json
import re
from functools import cached_property
from textwrap import dedent

import pandas as pd

from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.intake.arrangement import Upload, read_uploads
from app.intake.snapshot import read_snapshot
from app.ledger.folding import fold
from app.plans.loading import load_plan
from app.reports.closed_report import closed_report
from app.reports.html import standalone_html
from app.reports.open_report import open_report
from app.rules.base.which_review import Occasion

OF = {"method": "lan-demets-obrien-fleming"}
BINARY = {"label": "Death", "type": "binary", "column": "y", "better": "lower"}


def plan_with(*, sizes=(100, 200), unit="subjects", endpoint=BINARY, **sections):
    plan = {
        "title": "A synthetic trial",
        "arms": [{"name": "Control", "code": "C", "control": True}, {"name": "Treatment", "code": "T"}],
        "subjects": {"id": "id"},
        "enrolment": {"target": sizes[-1]},
        "endpoints": {"primary": endpoint},
        "reviews": [{"name": f"Review {n}", unit: size} for n, size in enumerate(sizes, start=1)],
    }
    return load_plan("plan.json", json.dumps(plan | sections, indent=1))


def bounds_rule(**fields):
    return {"primary": {"type": "boundaries", "endpoint": "primary", "efficacy": OF, **fields}}


def csv(name, text):
    return Upload(name, dedent(text).lstrip().encode())


def subjects_of(table):
    table = pd.DataFrame(table)
    return Upload("subjects.csv", table.assign(id=range(1, len(table) + 1)).to_csv(index=False).encode())


def rows(treatment, control, **columns):
    """Subjects with these (events, n) in each arm."""
    arms = {"T": treatment, "C": control}
    return [{"arm": arm, "y": int(i < events), **columns} for arm, (events, n) in arms.items() for i in range(n)]


def counts(treatment, control):
    return subjects_of(rows(treatment, control))


def read(plan, *uploads, cutoff=None):
    return read_snapshot(plan, read_uploads(plan, uploads), cutoff, split_key=True)


class Reviewed:
    """One review, whose results have been through their stored form. Each report is written when it is first read."""

    def __init__(
        self,
        plan,
        *uploads,
        number=1,
        after=None,
        cutoff=None,
        occasion=None,
        adaptations=(),
        control_is_a=True,
        **told,
    ):
        intake = read(plan, *uploads, cutoff=cutoff)
        occasion = occasion or Occasion.planned(plan, number)
        provenance = Provenance(plan=FileRecord.of("plan", b""), plan_version=1, files=[])
        fresh = analyse(
            plan,
            intake,
            intake.key,
            occasion,
            after.results if after else None,
            provenance,
            adaptations=adaptations,
            control_is_a=control_is_a,
            **told,
        )
        self.results = Results.model_validate_json(fresh.model_dump_json())
        self.closed, self.open = self.results.closed, self.results.open
        self.plan = plan

    @cached_property
    def closed_document(self):
        return closed_report(self.plan, self.results)

    @cached_property
    def open_document(self):
        return open_report(self.plan, self.open)

    @cached_property
    def closed_html(self):
        return _checked(standalone_html(self.closed_document))

    @cached_property
    def open_html(self):
        return _checked(standalone_html(self.open_document))

    @cached_property
    def text(self):
        return text_of(self.closed_html)

    @cached_property
    def open_text(self):
        return text_of(self.open_html)

    @property
    def rule(self):
        return self.closed.boundaries["primary"]

    @cached_property
    def state(self):
        return fold(self.results.ledger)

    @property
    def looks(self):
        """Return the primary rule's standing looks, as the ledger holds them."""
        return self.state.drawn_on["primary"].looks

    @property
    def verdict(self):
        return self.closed_document.sections[0].blocks[0]

    @property
    def comparison(self):
        return self.closed.endpoints["primary"].contrasts["Treatment"].comparison

    def bounds(self, kind="efficacy"):
        return [bound and bound.z for bound in (getattr(look.bounds, kind) for look in self.rule.looks)]


def _checked(page):
    assert not re.search(r"\b(nan|inf|None(?! yet)|NaT)\b", text_of(page))
    return page


def text_of(page):
    # A count that is a link stays joined to its neighbours, as in 27/295.
    page = re.sub(r"<a [^>]*>([0-9,]+)</a>", r"\1", page)
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL)).split())
