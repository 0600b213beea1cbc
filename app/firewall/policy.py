"""The policy: what each role may do. Whatever is not listed is denied."""

from dataclasses import dataclass
from enum import Enum, auto
from uuid import UUID

from app.firewall.refusals import NotVisible
from app.store.base import Label
from app.store.people import Role
from app.store.records import Kind


class Permission(Enum):
    ENTER = auto()
    SEE_STATUS = auto()
    READ_PLAN = auto()
    WRITE_PLAN = auto()
    APPROVE_AMENDMENT = auto()
    ANSWER = auto()
    UPLOAD_SNAPSHOT = auto()
    UPLOAD_KEY = auto()
    ANALYSE = auto()
    READ_CLOSED_REPORT = auto()
    SIGN = auto()
    MANAGE_MEMBERS = auto()
    READ_AUDIT_TRAIL = auto()


UNBLINDED = frozenset({Role.KEY_HOLDER, Role.STATISTICIAN, Role.MEMBER, Role.CHAIR, Role.ADMINISTRATOR})

_HOLDERS: dict[Permission, set[Role]] = {
    Permission.ENTER: set(Role),
    Permission.SEE_STATUS: set(Role) - {Role.KEY_HOLDER},
    Permission.READ_PLAN: {Role.DATA_MANAGER, Role.STATISTICIAN, Role.MEMBER, Role.CHAIR, Role.AUDITOR},
    Permission.WRITE_PLAN: {Role.STATISTICIAN},
    Permission.APPROVE_AMENDMENT: {Role.SPONSOR},
    Permission.ANSWER: {Role.SPONSOR},
    Permission.UPLOAD_SNAPSHOT: {Role.DATA_MANAGER, Role.STATISTICIAN},
    Permission.UPLOAD_KEY: {Role.KEY_HOLDER},
    Permission.ANALYSE: {Role.STATISTICIAN},
    Permission.READ_CLOSED_REPORT: {Role.STATISTICIAN, Role.MEMBER, Role.CHAIR},
    Permission.SIGN: {Role.CHAIR},
    Permission.MANAGE_MEMBERS: {Role.ADMINISTRATOR},
    Permission.READ_AUDIT_TRAIL: {Role.AUDITOR, Role.ADMINISTRATOR},
}

# Releasing a review stores its drafts again under other kinds, so the kind alone decides who may read.
NEEDED_TO_READ: dict[Kind, Permission] = {
    Kind.PLAN_DRAFT: Permission.WRITE_PLAN,
    Kind.SNAPSHOT_FILE: Permission.ANALYSE,
    Kind.SNAPSHOT_MANIFEST: Permission.UPLOAD_SNAPSHOT,
    Kind.SNAPSHOT_MAPPING: Permission.UPLOAD_SNAPSHOT,
    Kind.SNAPSHOT_DIGEST: Permission.UPLOAD_SNAPSHOT,
    Kind.CLOSED_CHECKS: Permission.ANALYSE,
    Kind.QUARANTINED_FILE: Permission.ANALYSE,
    Kind.KEY_FILE: Permission.ANALYSE,
    Kind.KEY: Permission.ANALYSE,
    Kind.MASK: Permission.ANALYSE,
    Kind.RUN_FAILURE: Permission.ANALYSE,
    Kind.DRAFT_RESULTS: Permission.ANALYSE,
    Kind.DRAFT_OPEN_REPORT: Permission.ANALYSE,
    Kind.DRAFT_CLOSED_REPORT: Permission.ANALYSE,
    Kind.RESULTS: Permission.READ_CLOSED_REPORT,
    Kind.OPEN_REPORT: Permission.SEE_STATUS,
    Kind.CLOSED_REPORT: Permission.READ_CLOSED_REPORT,
    Kind.CORRECTION_REASON: Permission.READ_CLOSED_REPORT,
    Kind.SIGNATURE: Permission.READ_CLOSED_REPORT,
}

MAY_BE_OPEN = frozenset(
    {Kind.SNAPSHOT_FILE, Kind.SNAPSHOT_MANIFEST, Kind.SNAPSHOT_MAPPING, Kind.SNAPSHOT_DIGEST, Kind.OPEN_REPORT}
)


@dataclass(frozen=True)
class Person:
    """Someone who is signed in."""

    account_id: UUID
    name: str
    email: str
    is_operator: bool

    def require_operator(self) -> None:
        if not self.is_operator:
            raise NotVisible


@dataclass(frozen=True)
class Member:
    """A person in their role on one trial."""

    person: Person
    trial_id: UUID
    trial_code: str
    trial_title: str
    role: Role

    @property
    def side(self) -> Label:
        """The label of whatever this member makes or does, short of a deliberate release."""
        return Label.CLOSED if self.role in UNBLINDED else Label.OPEN

    @property
    def labels(self) -> set[Label]:
        return {Label.OPEN, self.side}

    def can(self, permission: Permission) -> bool:
        return self.role in _HOLDERS.get(permission, ())

    def require(self, permission: Permission) -> None:
        if not self.can(permission):
            raise NotVisible

    def require_label(self, label: Label) -> None:
        if label not in self.labels:
            raise NotVisible
