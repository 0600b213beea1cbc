"""The ledger's cautions as the first page gives them: beside each verdict, and each in full only once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from app.document.blocks import Tone
from app.ledger.accounts import Account
from app.ledger.cautions.gathering import cautions_on, own_cautions
from app.ledger.state import State
from app.rules.base.report.words import hypothesis_names


@dataclass
class Cautions:
    """The source of the cautions that stand beside a report's verdicts.

    It remembers what it has handed out, so the verdicts must ask in the order in which they are printed.
    """

    state: State
    on_all: Sequence[str] = ()
    """Those that come from the data and not from the ledger, and bear on every hypothesis."""
    said: dict[str, str] = field(default_factory=dict)
    """Each sentence so far, with the hypothesis beside which it stands."""

    def beside(self, accounts: Iterable[Account]) -> list[str]:
        """Return the sentences for one verdict on these hypotheses. It is empty only if none has a caution."""
        names, above, found = hypothesis_names(self.state), dict(self.said), list[str]()
        for account in accounts:
            for caution in self._on(account):
                # One that a hypothesis inherits with its alpha ends with the sentence of the one that passed it on.
                earlier = next((each for each in self.said if caution.endswith(each)), None)
                if earlier is None:
                    self.said[caution] = names[account.id]
                    found.append(caution)
                elif earlier in above:
                    found.append(f"The caution above on “{above[earlier]}” applies here too.")
        return list(dict.fromkeys(found))

    def _on(self, account: Account) -> list[str]:
        if account in self.state.retired:
            return list(own_cautions(self.state, account))
        return [*self.on_all, *cautions_on(self.state, account.test.name)]


def qualified(tone: Tone, cautions: list[str]) -> Tone:
    """Return the tone of a verdict with these cautions. It is never green, and an alert stays one."""
    return "notice" if cautions and tone != "alert" else tone
