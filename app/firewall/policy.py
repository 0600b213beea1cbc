"""The policy: what each role may do. Whatever is not listed is denied."""

from dataclasses import dataclass
from enum import Enum, auto
from uuid import UUID

from app.firewall.refusals import NotVisible
from app.store.base import Label
from app.store.joining import RosterEntry
from app.store.people import Role
from app.store.records import Kind
from app.store.screened import Audience, EmergencyUnblinding, Message, Screened, StoredDocument, Unblinding


class Permission(Enum):
    ENTER = auto()
    SEE_STATUS = auto()
    READ_PLAN = auto()
    WRITE_PLAN = auto()
    APPROVE_AMENDMENT = auto()
    ANSWER = auto()
    UPLOAD_SNAPSHOT = auto()
    UPLOAD_KEY = auto()
    WITHDRAW_KEY = auto()
    ASK_FOR_KEY = auto()
    ANALYSE = auto()
    READ_CLOSED_REPORT = auto()
    WATCH = auto()
    ATTEND = auto()
    SCHEDULE = auto()
    VOTE = auto()
    LIFT_MASK = auto()
    SIGN = auto()
    CONFIRM_DOCUMENT = auto()
    BE_SECOND_PERSON = auto()
    PROPOSE_UNBLINDING = auto()
    LOG_EMERGENCY = auto()
    ARCHIVE = auto()
    LOG_DISPATCH = auto()
    TAKE_MASTER_FILE = auto()
    TAKE_CLOSED_RECORD = auto()
    MANAGE_MEMBERS = auto()
    EDIT_ROSTER = auto()
    KEEP_ROSTER = auto()
    JOIN = auto()
    SEE_WHO_JOINED = auto()
    READ_AUDIT_TRAIL = auto()
    READ_ACCESS_REPORT = auto()


UNBLINDED = frozenset({Role.KEY_HOLDER, Role.STATISTICIAN, Role.MEMBER, Role.CHAIR, Role.ADMINISTRATOR})
_IN_CLOSED_SESSION = {Role.STATISTICIAN, Role.MEMBER, Role.CHAIR}

HOLDERS: dict[Permission, set[Role]] = {
    Permission.ENTER: set(Role),
    Permission.SEE_STATUS: set(Role) - {Role.KEY_HOLDER},
    Permission.READ_PLAN: {Role.DATA_MANAGER, Role.AUDITOR, *_IN_CLOSED_SESSION},
    Permission.WRITE_PLAN: {Role.STATISTICIAN},
    Permission.APPROVE_AMENDMENT: {Role.SPONSOR},
    Permission.ANSWER: {Role.SPONSOR},
    Permission.UPLOAD_SNAPSHOT: {Role.DATA_MANAGER, Role.STATISTICIAN},
    Permission.UPLOAD_KEY: {Role.KEY_HOLDER},
    Permission.WITHDRAW_KEY: {Role.KEY_HOLDER, Role.STATISTICIAN},
    Permission.ASK_FOR_KEY: {Role.CHAIR},
    Permission.ANALYSE: {Role.STATISTICIAN},
    Permission.READ_CLOSED_REPORT: _IN_CLOSED_SESSION,
    Permission.WATCH: {Role.CHAIR, Role.STATISTICIAN},
    Permission.ATTEND: _IN_CLOSED_SESSION,
    Permission.SCHEDULE: {Role.CHAIR, Role.STATISTICIAN},
    Permission.VOTE: {Role.MEMBER, Role.CHAIR},
    Permission.LIFT_MASK: {Role.CHAIR},
    Permission.SIGN: {Role.CHAIR},
    Permission.CONFIRM_DOCUMENT: {Role.ADMINISTRATOR},
    Permission.BE_SECOND_PERSON: {Role.ADMINISTRATOR, Role.CHAIR, Role.STATISTICIAN},
    Permission.PROPOSE_UNBLINDING: {Role.SPONSOR, Role.CHAIR, Role.STATISTICIAN},
    Permission.LOG_EMERGENCY: {Role.SPONSOR, Role.DATA_MANAGER, Role.KEY_HOLDER, Role.STATISTICIAN, Role.CHAIR},
    # An archive holds the key, which is for the statistician alone.
    Permission.ARCHIVE: {Role.STATISTICIAN},
    Permission.LOG_DISPATCH: {Role.SPONSOR},
    Permission.TAKE_MASTER_FILE: {Role.SPONSOR, Role.AUDITOR},
    # Only once the trial is unblinded.
    Permission.TAKE_CLOSED_RECORD: {Role.SPONSOR},
    Permission.MANAGE_MEMBERS: {Role.ADMINISTRATOR},
    # Whoever keeps the roster can change anyone's entry, and a member only their own.
    Permission.EDIT_ROSTER: {Role.SPONSOR, Role.ADMINISTRATOR, Role.CHAIR, Role.MEMBER},
    Permission.KEEP_ROSTER: {Role.SPONSOR, Role.ADMINISTRATOR, Role.CHAIR},
    Permission.JOIN: {Role.MEMBER, Role.CHAIR},
    Permission.SEE_WHO_JOINED: {Role.ADMINISTRATOR, *_IN_CLOSED_SESSION},
    Permission.READ_AUDIT_TRAIL: {Role.AUDITOR, Role.ADMINISTRATOR},
    Permission.READ_ACCESS_REPORT: {Role.AUDITOR, Role.ADMINISTRATOR, Role.CHAIR},
}
BEFORE_JOINING = frozenset({Permission.ENTER, Permission.SEE_STATUS, Permission.READ_PLAN, Permission.JOIN})
"""All that is left to a member who has yet to join, and with it only what is labelled open."""
_LENT_TO_A_DEPUTY = frozenset({Permission.SIGN, Permission.LIFT_MASK})

AUDIENCES: dict[Audience, set[Role]] = {
    Audience.CLOSED_SIDE: {Role.ADMINISTRATOR, *_IN_CLOSED_SESSION},
    Audience.EVERYONE: HOLDERS[Permission.SEE_STATUS],
    Audience.SPONSOR: {Role.SPONSOR},
    Audience.DATA_MANAGER: {Role.DATA_MANAGER},
    Audience.KEY_HOLDER: {Role.KEY_HOLDER},
}

SCREENERS: dict[type[Screened], Permission] = {
    StoredDocument: Permission.CONFIRM_DOCUMENT,
    Message: Permission.BE_SECOND_PERSON,
    Unblinding: Permission.BE_SECOND_PERSON,
    EmergencyUnblinding: Permission.BE_SECOND_PERSON,
    RosterEntry: Permission.BE_SECOND_PERSON,
}

# Releasing a review stores its drafts again under other kinds, so the kind alone decides who may read.
NEEDED_TO_READ: dict[Kind, Permission] = {
    Kind.PLAN_DRAFT: Permission.WRITE_PLAN,
    Kind.WORKING_PLAN: Permission.WRITE_PLAN,
    Kind.SAMPLE_FILE: Permission.WRITE_PLAN,
    Kind.OFFERED_COLUMNS: Permission.WRITE_PLAN,
    Kind.AMENDMENT_NOTE: Permission.READ_PLAN,
    Kind.SNAPSHOT_FILE: Permission.ANALYSE,
    Kind.SNAPSHOT_MANIFEST: Permission.UPLOAD_SNAPSHOT,
    Kind.SNAPSHOT_MAPPING: Permission.UPLOAD_SNAPSHOT,
    Kind.SNAPSHOT_DIGEST: Permission.UPLOAD_SNAPSHOT,
    Kind.WITHDRAWAL_REASON: Permission.UPLOAD_SNAPSHOT,
    Kind.CLOSED_CHECKS: Permission.ANALYSE,
    Kind.QUARANTINED_FILE: Permission.ANALYSE,
    Kind.KEY_FILE: Permission.ANALYSE,
    Kind.KEY: Permission.ANALYSE,
    Kind.MASK: Permission.ANALYSE,
    Kind.SUPPLIED_ESTIMATES: Permission.ANALYSE,
    Kind.RECIPE: Permission.ANALYSE,
    Kind.COMPARED_DIGEST: Permission.ANALYSE,
    Kind.RUN_FAILURE: Permission.ANALYSE,
    Kind.EXTRA_ANALYSIS: Permission.ANALYSE,
    Kind.COMMENTARY: Permission.ANALYSE,
    Kind.SUPPLEMENT: Permission.ANALYSE,
    Kind.SUPPLEMENT_FILE: Permission.ANALYSE,
    Kind.ANALYSIS_DATA: Permission.ANALYSE,
    Kind.DRAFT_RESULTS: Permission.ANALYSE,
    Kind.DRAFT_OPEN_REPORT: Permission.ANALYSE,
    Kind.DRAFT_CLOSED_REPORT: Permission.ANALYSE,
    Kind.RESULTS: Permission.READ_CLOSED_REPORT,
    Kind.OPEN_REPORT: Permission.SEE_STATUS,
    Kind.OVERVIEW: Permission.SEE_STATUS,
    Kind.LETTER: Permission.SEE_STATUS,
    Kind.CLOSED_REPORT: Permission.READ_CLOSED_REPORT,
    Kind.CORRECTION_REASON: Permission.ATTEND,
    Kind.ARCHIVE: Permission.ARCHIVE,
    Kind.ARCHIVE_OUTCOME: Permission.ARCHIVE,
    Kind.WATCH: Permission.WATCH,
    Kind.SIGNATURE: Permission.ATTEND,
    Kind.DRAFT_NAMED_RESULTS: Permission.ANALYSE,
    Kind.DRAFT_NAMED_REPORT: Permission.ANALYSE,
    Kind.NAMED_RESULTS: Permission.READ_CLOSED_REPORT,
    Kind.NAMED_REPORT: Permission.READ_CLOSED_REPORT,
    Kind.DRAFT_LISTS: Permission.ANALYSE,
    Kind.DRAFT_NAMED_LISTS: Permission.ANALYSE,
    # They give every subject's arm, so they are not for those of the sponsor who may read a closed report.
    Kind.LISTS: Permission.ATTEND,
    Kind.NAMED_LISTS: Permission.ATTEND,
    Kind.LIFTING_REASON: Permission.ATTEND,
    Kind.AGENDA: Permission.ATTEND,
    Kind.ATTENDANCE: Permission.ATTEND,
    Kind.CHARTER_SIGNATURE: Permission.SEE_WHO_JOINED,
    Kind.DECLARATION: Permission.ATTEND,
    Kind.VOTE: Permission.ATTEND,
    Kind.COMMENT: Permission.ATTEND,
    Kind.MINUTES: Permission.ATTEND,
}

# These are read by whoever can see the screened record that they belong to.
SCREENED_KINDS = frozenset({Kind.UNSCREENED_TEXT, Kind.UNSCREENED_FILE, Kind.TEXT, Kind.FILE})
NAMING_THE_ARMS = frozenset({Kind.NAMED_RESULTS, Kind.NAMED_REPORT, Kind.NAMED_LISTS})
# No page shows these, so reading them is always a use. A download that holds them is recorded by `gate.hand_over`.
NEVER_SHOWN = frozenset({Kind.KEY, Kind.KEY_FILE, Kind.SNAPSHOT_FILE, Kind.SAMPLE_FILE})
DISPOSABLE = frozenset({Kind.SAMPLE_FILE, Kind.OFFERED_COLUMNS, Kind.ARCHIVE})
LIST_KINDS = (Kind.LISTS, Kind.NAMED_LISTS)

MAY_BE_OPEN = frozenset(
    {
        Kind.AMENDMENT_NOTE,
        Kind.SNAPSHOT_FILE,
        Kind.SNAPSHOT_MANIFEST,
        Kind.SNAPSHOT_MAPPING,
        Kind.SNAPSHOT_DIGEST,
        Kind.WITHDRAWAL_REASON,
        Kind.OPEN_REPORT,
        Kind.OVERVIEW,
        *SCREENED_KINDS,
    }
)


@dataclass(frozen=True)
class Person:
    """Someone who is signed in."""

    account_id: UUID
    name: str
    email: str
    is_operator: bool
    has_second_factor: bool = False
    chosen_time_zone: str | None = None

    @property
    def time_zone(self) -> str:
        return self.chosen_time_zone or "UTC"

    def require_operator(self) -> None:
        if not self.is_operator:
            raise NotVisible


# Whoever runs a command on the server. They have no account, and need none: they hold the secret.
COMMAND_LINE = Person(UUID(int=0), "Command line", "server", is_operator=False)
# The job that judges each snapshot. It acts for nobody, since whoever sets it off may be blinded.
BETWEEN_REVIEWS = Person(UUID(int=0), "Rules between reviews", "server", is_operator=False)


@dataclass(frozen=True)
class Member:
    """A person in their role on one trial."""

    person: Person
    trial_id: UUID
    trial_code: str
    trial_title: str
    role: Role
    may_upload: bool = True
    shown_review_id: UUID | None = None
    """For senior sponsor staff, the one review whose closed report they may read."""
    trial_is_unblinded: bool = False
    is_acting_chair: bool = False
    """It is set for one meeting's business, by `deputies.in_role`, and never for a whole request."""
    must_join: bool = False
    """The trial requires a signature on the charter and a declaration, and this member still owes one of them."""
    own_side: Label | None = None
    """It is set by `blinded`, to the side that the member is really on."""

    @property
    def side(self) -> Label:
        """The label of whatever this member makes or does, short of a deliberate release."""
        return Label.CLOSED if self.role in UNBLINDED or self.shown_review_id else Label.OPEN

    @property
    def may_write_to_the_blinded(self) -> bool:
        """Whether this member's words can reach the blinded side with no second person's check."""
        return self.side is Label.OPEN or self.trial_is_unblinded

    @property
    def labels(self) -> set[Label]:
        if self.must_join:
            return {Label.OPEN}
        return set(Label) if self.trial_is_unblinded else {Label.OPEN, self.side}

    @property
    def blinded(self) -> "Member":
        """This member in the role of sponsor, for finding just the rows that the sponsor sees."""
        return Member(self.person, self.trial_id, self.trial_code, self.trial_title, Role.SPONSOR, own_side=self.chain)

    @property
    def chain(self) -> Label:
        """The audit chain that records this member's acts, even those that are done with the sponsor's rights."""
        return self.own_side or self.side

    def can(self, permission: Permission) -> bool:
        if self.must_join and permission not in BEFORE_JOINING:
            return False
        if permission is Permission.SEE_WHO_JOINED and self.trial_is_unblinded:
            return self.can(Permission.SEE_STATUS)
        if permission is Permission.READ_CLOSED_REPORT and (self.shown_review_id or self.trial_is_unblinded):
            return self.can(Permission.SEE_STATUS)
        if permission is Permission.TAKE_CLOSED_RECORD and not self.trial_is_unblinded:
            return False
        if permission is Permission.APPROVE_AMENDMENT and self.shown_review_id:
            return False
        return self.role in HOLDERS.get(permission, ()) or (self.is_acting_chair and permission in _LENT_TO_A_DEPUTY)

    def may_read_closed(self, review_id: UUID) -> bool:
        is_shown = self.trial_is_unblinded or self.shown_review_id in (None, review_id)
        return is_shown and self.can(Permission.READ_CLOSED_REPORT)

    def require(self, permission: Permission) -> None:
        if not self.can(permission):
            raise NotVisible

    def require_label(self, label: Label) -> None:
        if label not in self.labels:
            raise NotVisible
