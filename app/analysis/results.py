"""All that a review computed. This is `results.json`, and it is closed."""

from typing import Any, Literal

from app.analysis.closed_analysis import ClosedResults
from app.analysis.extra_results import ExtraResults
from app.analysis.open_analysis import OpenResults
from app.analysis.provenance import Provenance
from app.analysis.reviews_so_far import ReviewSummary
from app.analysis.safety import SafetyAndConduct
from app.analysis.supporting.results import SupportingResults
from app.ledger.events import Event
from app.record import Record
from app.rules.base.judgement.conclusions import LastReview
from app.tables.findings import Finding

Mask = Literal["none", "masked", "weak", "released", "impossible", "lifted"]
"""`weak` is masked, but after a review that named the arms. `released` is by a significant safety test, and
`lifted` by the chair."""


class Results(Record):
    format: Literal[1] = 1
    title: str
    open: OpenResults
    closed: ClosedResults
    supporting: SupportingResults = SupportingResults()
    welfare: SafetyAndConduct = SafetyAndConduct()
    mask: Mask
    has_named_arms: bool
    """Whether this review, or any before it, showed the board the true arms, or an earlier plan gave them away."""
    mask_subjects: list[str] | None = None
    """Those from whom `interlock analyze` draws the letters. The server and the first release name none."""
    last_review: LastReview | None
    last_planned_number: int
    """The number of the latest planned review so far, this one included."""
    changed_in_key: int
    """Subjects for whom the key differs from that of the last review, where that key is at hand."""
    findings: list[Finding]
    provenance: Provenance
    key_sha256: str
    reviews: list[ReviewSummary] = []
    """The main results of each review that stands, this one last."""
    extras: list[ExtraResults] = []
    """The analyses that the statistician added outside the plan. Nothing else in the results depends on them."""
    ledger: list[Event] = []
    """The trial's whole history, this review included. Results of the first release have none."""

    @property
    def hides_arms(self) -> bool:
        return self.mask in ("masked", "weak")

    def __reduce__(self) -> tuple[Any, ...]:
        """Go to a child process as JSON, since pickle cannot find a class such as `ByArm[Summary]` by its name."""
        return type(self).model_validate_json, (self.model_dump_json(),)
