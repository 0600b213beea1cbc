"""The alpha that each hypothesis holds, has spent and has left."""

from app.document.blocks import Column, Row, Table, row, words
from app.ledger.accounts import Account
from app.ledger.state import State
from app.rules.base.report.words import alpha_text, hypothesis_names, standing_of

_ROUNDING = 1e-7

_BAYESIAN = "A Bayesian test has thresholds, and spends no alpha."
_STAGED = "A test of one rate has bounds on a count, whose exact error stands beside its verdict."


def alpha_table(state: State) -> Table | None:
    """Return the table of where each hypothesis stands, or None for a trial that tests none."""
    retired = [account for account in state.retired if account.has_tested_efficacy]
    names, accounts = hypothesis_names(state), [*dict.fromkeys(state.drawn_on.values()), *retired]
    if not accounts:
        return None
    if all(account.test.has_thresholds for account in accounts):
        return Table(
            title="Where each hypothesis stands",
            columns=[words("Hypothesis"), words("Status")],
            rows=[row(names[account.id], standing_of(state, account)) for account in accounts],
            notes=list(dict.fromkeys(_BAYESIAN if each.test.is_bayesian else _STAGED for each in accounts)),
        )
    notes = ["Alpha is the chance allowed for a false claim of benefit. “Shown” means that the null is rejected."]
    if any(len(family.members) > 1 for family in state.families):
        notes.append("A hypothesis that is shown passes its alpha on, so the same alpha can appear in several rows.")
    if any(account.test.is_bayesian for account in accounts):
        notes.append("A Bayesian test spends no alpha.")
    if any(look.rule.sharing for account in accounts for look in account.looks):
        notes.append(
            "Comparisons with one control tend to err together, so each can spend a little more than the share that "
            "it holds. The family still keeps its alpha."
        )
    if retired:
        notes.append("What a retired hypothesis has spent stays spent.")
    amounts = [Column(name=name, note="one-sided") for name in ("Alpha held", "Spent", "Left")]
    return Table(
        title="Alpha held, spent and left",
        columns=[words("Hypothesis"), words("Status"), *amounts],
        rows=[_row(state, account, names[account.id]) for account in accounts],
        notes=notes,
    )


def _row(state: State, account: Account, name: str) -> Row:
    standing = standing_of(state, account)
    if account.test.has_thresholds or account.test.claims_nothing:
        return row(name, standing, "", "", "")
    if account in state.retired:
        return row(name, standing, "", alpha_text(account.spent), "")
    held = state.level(account).held
    left = held - account.spent
    left_text = "not needed" if account.rejection else alpha_text(left if left > _ROUNDING else 0)
    return row(name, standing, alpha_text(held), alpha_text(account.spent), left_text)
