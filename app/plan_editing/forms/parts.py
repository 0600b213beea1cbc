"""The pages among which the plan's sections are shared out. A section that is not named here gets one of its own."""

from dataclasses import dataclass

from app.plan_editing.forms.controls import has_own_page
from app.plan_editing.forms.places import Place


@dataclass(frozen=True)
class Part:
    title: str
    sections: tuple[str, ...]
    """The addresses of the sections that it shows. The first is its own."""
    lead: str = ""
    shapes_design: bool = False
    """Whether bounds and power depend on it, and so are drawn beside it."""

    @property
    def address(self) -> str:
        return self.sections[0]

    @property
    def shapes_open_report(self) -> bool:
        """Whether it decides what the sponsor sees, and so is headed by the warnings on that."""
        return self.address in _OF_THE_OPEN_REPORT


STEPS = (
    Part("Trial", ("title", "enrolment", "synthetic"), "What the trial is called, and how many it will enrol."),
    Part("Arms", ("arms", "key"), "The groups that are compared, and how the key writes them."),
    Part("Subjects", ("subjects", "baseline"), "The columns of the table with one row for each subject."),
    Part("Endpoints", ("endpoints",), "The outcomes on which the arms are compared.", True),
    Part("Adverse events", ("adverse_events",), "Leave this empty if the trial has no table of adverse events."),
    Part("Reviews", ("reviews", "routine_reviews"), "When the board looks at the data.", True),
    Part("Rules", ("rules",), "What the plan advises at each review. Rules advise, and the board decides.", True),
)
_OF_THE_OPEN_REPORT = {"subjects", "endpoints", "adverse_events", "tables", "derived", "conduct", "populations", "open"}
_ALSO_OF_THE_DESIGN = {"families", "diagnostic", "check", "arm_changes", "factors"}


def further_parts(root: Place) -> list[Part]:
    taken = {section for step in STEPS for section in step.sections}
    return [
        Part(each.label, (each.address,), shapes_design=each.name in _ALSO_OF_THE_DESIGN)
        for each in root.children()
        if each.address not in taken
    ]


def part_of(place: Place) -> Part:
    section = place.lineage[0]
    assert section.parent is not None
    return next(each for each in (*STEPS, *further_parts(section.parent)) if section.address in each.sections)


def page_of(place: Place) -> str:
    """Return the address of the page on which a place is edited."""
    return next((each.address for each in place.lineage if has_own_page(each)), None) or part_of(place).address
