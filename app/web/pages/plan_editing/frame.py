"""What every page of the editor has around it: the steps, the plan's problems and the design's outlook."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from app.document.blocks import Block, Verdict
from app.firewall.policy import Member
from app.plan_editing.assessment import Assessment, assess, fault_in_words
from app.plan_editing.forms.parts import STEPS, further_parts, page_of, part_of
from app.plan_editing.forms.places import Place
from app.plan_editing.text.rewriting import remarks_in
from app.plan_editing.values import sections_of
from app.reports.disclosures import disclosure_warnings
from app.store.database import Db
from app.trials import plan_checks, plan_versions
from app.trials.plan_editing import trial_files, working_plans
from app.trials.plan_editing.trial_files import Source
from app.trials.plan_editing.working_plans import Revision

EDITOR = "/plan/editor"


@dataclass(frozen=True)
class Note:
    """Something said of a place in the plan."""

    place: Place
    text: str

    @property
    def page(self) -> str | None:
        return page_of(self.place) if self.place.path else None


@dataclass(frozen=True)
class Frame:
    """It is read in the request's transaction. Its properties are slow, and are for once that has ended."""

    working: Revision
    source: Source | None
    is_amendment: bool
    overtaken_by: int | None
    steps = STEPS

    @cached_property
    def root(self) -> Place:
        return Place.root(sections_of(self.working.text))

    @cached_property
    def assessment(self) -> Assessment:
        return assess(self.working.text)

    @cached_property
    def faults(self) -> list[Note]:
        return [Note(self.root.nearest(path), text) for path, text in self.assessment.problems]

    @cached_property
    def to_check(self) -> list[Note]:
        """The guesses of a drafted plan, which its comments mark."""
        remarks = remarks_in(self.working.text).items()
        return [Note(self.root.nearest(path), text) for path, text in remarks if path and "CHECK" in text]

    @cached_property
    def disclosures(self) -> list[Verdict]:
        return disclosure_warnings(self.assessment.plan) if self.assessment.plan else []

    @property
    def fault_counts(self) -> Counter[str]:
        """The number of problems in each part, by the part's address."""
        return Counter(part_of(each.place).address for each in self.faults if each.place.path)

    @property
    def further(self) -> list[tuple[str, str, bool]]:
        """The address and the title of each part that is not a step, and whether the plan uses it."""
        stated = {each.address for each in self.root.children() if each.is_stated}
        parts = [part for part in further_parts(self.root) if part.address != "format" or part.address in stated]
        return [(part.address, part.title, part.address in stated) for part in parts]

    def outlook(self) -> list[Block]:
        if self.assessment.plan is None:
            return []
        try:
            return plan_checks.outlook_of(self.working.text)
        except Exception as error:
            # The forms must still open, or the change that led here could not be taken back.
            return [Verdict(tone="alert", headline="The design cannot be drawn", sentences=[fault_in_words(error)])]


def frame_of(db: Db, member: Member, working: Revision) -> Frame:
    is_amendment = plan_versions.in_force(db, member) is not None
    return Frame(working, trial_files.latest(db, member), is_amendment, working_plans.overtaken_by(db, member, working))
