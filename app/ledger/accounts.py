"""An account holds one hypothesis's looks and alpha, under whatever names the plans have given its test."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from app.ledger.clerical import ClericalChange
from app.ledger.events import Rejection
from app.ledger.looks import Look
from app.ledger.terms import WHOLE, PlannedTest, Terms


@dataclass(eq=False)
class Account:
    """The record of one hypothesis: its test, its looks and any rejection. Only the fold changes one."""

    id: str
    test: PlannedTest
    """As the latest plan that has it states it."""
    is_late: bool = False
    """An amendment opened it after the trial had tested efficacy."""
    has_new_thresholds: bool = False
    """An amendment changed a Bayesian rule's prior, thresholds or reviews after it had tested efficacy.

    Or it changed or added a test of one rate after a stage had been judged.
    """
    looks: list[Look] = field(default_factory=list)
    """Those that stand, of all its parts."""
    replaced: list[Look] = field(default_factory=list)
    rejection: Rejection | None = None
    clerical_changes: list[ClericalChange] = field(default_factory=list)
    cluster_changes: list[tuple[str, str]] = field(default_factory=list)
    """The clusters' column before and after each amendment that changed it once efficacy had been tested."""

    def looks_of(self, part: str = WHOLE) -> list[Look]:
        return [look for look in self.looks if look.part == part]

    @property
    def has_tested_efficacy(self) -> bool:
        return any(look.tested_efficacy for look in self.looks)

    @property
    def sums_p_values(self) -> bool:
        """Say whether a re-estimation has fixed the sum of p-values as the final test."""
        return any(look.fixed_test and look.fixed_test.sum_below for look in self.looks)

    @property
    def spent(self) -> float:
        """Return the alpha used so far. A pair errs only if both parts do, so it has spent the larger of theirs."""
        return max((look.standing_spent for look in self.looks if look.counts), default=0.0)

    @property
    def spent_at_most(self) -> float:
        return max([self.spent, *(look.spent_at_most for look in self.looks)])

    @property
    def is_settled(self) -> bool:
        """Say whether every part has had its last test of efficacy."""
        return all(any(look.is_last for look in self.looks_of(part)) for part in self.test.parts)

    def record(self, look: Look) -> None:
        own = self.looks_of(look.part)
        gone = own[len(own) - look.replaces :]
        self.replaced += gone
        self.looks = [*(each for each in self.looks if not any(each is other for other in gone)), look]


def match_accounts(accounts: Sequence[Account], before: Mapping[str, Account], terms: Terms) -> dict[str, Account]:
    """Find the account on which each test of a new plan draws. A test of a new hypothesis has none yet.

    `before` has the accounts by the names of the last plan. A name alone never decides, or a renamed rule would start
    afresh and a redefined one would inherit another hypothesis's z.
    """
    found: dict[str, Account] = {}

    def match(choose: Callable[[PlannedTest], Account | None]) -> None:
        for test in terms.tests:
            if test.name not in found and (account := choose(test)):
                found[test.name] = account

    def by_name(test: PlannedTest) -> Account | None:
        account = before.get(test.name)
        is_kept = account and (_is_same(account.test, test) or is_newly_clerical(account, test))
        return account if is_kept else None

    def renamed(test: PlannedTest) -> Account | None:
        return next((each for each in accounts if _is_same(each.test, test) and each not in found.values()), None)

    def copied(test: PlannedTest) -> Account | None:
        same = (each for name, each in found.items() if _is_same(terms.test(name), test))
        return None if test.is_step else next((each for each in same if each.has_tested_efficacy), None)

    for choose in (by_name, renamed, copied):
        match(choose)
    return found


def is_newly_clerical(account: Account, test: PlannedTest) -> bool:
    """Say whether an amended test newly declares its change to be clerical, and may do so.

    A declaration covers one change to one endpoint: neither the next change, nor a rule that is turned to it.
    """
    before = account.test
    used = (before.clerical, *(each.reason for each in account.clerical_changes))
    is_new = test.clerical is not None and test.clerical not in used
    is_turned = before.endpoint not in ("", test.endpoint)
    return (
        is_new
        and not is_turned
        and not test.roles_changed_from(before)
        and (before.kind, before.unit, before.question) == (test.kind, test.unit, test.question)
    )


def _is_same(one: PlannedTest, other: PlannedTest) -> bool:
    # Looks whose information is in different units cannot be set on one scale.
    return (one.kind, one.unit) == (other.kind, other.unit) and one.has_hypothesis_of(other)
