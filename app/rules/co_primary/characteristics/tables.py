"""The tables of a diagnostic trial's simulated figures."""

from collections.abc import Mapping, Sequence

from app.rules.base.characteristics.results import CheckTable, TableColumn, TableRow
from app.rules.co_primary.characteristics.simulation import EDGE_PREVALENCE, Figures
from app.rules.co_primary.fields import CoPrimaryRule

MODEL = (
    "Scores are normal with equal variance, with and without the condition, and the scenario's sensitivity and "
    "specificity hold at the plan's threshold."
)
_ASSUMPTIONS = (
    "Reviews fall at their planned sizes, with their planned bounds, and no label or score is missing. Every "
    "proposal is accepted, and futility is counted but not obeyed."
)


def scenario_table(
    rule: CoPrimaryRule, figures: Mapping[str, Figures], *, can_restart: bool, notes: Sequence[str]
) -> CheckTable:
    """Return the table of the plan's scenarios. `notes` are what other rules have to say of it."""
    needed = rule.early_stop_needs
    columns = {
        "futility-chance": rule.auc_futility_below and TableColumn(name="AUC futile", unit="chance"),
        "restart-chance": can_restart and TableColumn(name="Restart", unit="chance"),
        "increase-chance": rule.promising_zone and TableColumn(name="Increase", unit="chance"),
        "early-stop-chance": TableColumn(name="Early stop", unit="chance"),
        "power": TableColumn(name="Primary pair", note="crosses", unit="chance"),
        "power-all": needed > 1 and TableColumn(name=f"First {needed}", note="cross", unit="chance"),
        "type-one-error": TableColumn(name="Type I error", unit="chance"),
        "expected-size": TableColumn(name="Subjects", note="mean", unit="size"),
    }

    pairs = ["The pairs are independent, and share the scenario's truth."] if needed > 1 else []
    return _table("Operating characteristics", "Scenario", columns, figures, [MODEL, _ASSUMPTIONS, *pairs, *notes])


def edge_table(figures: Mapping[str, Figures], *, can_restart: bool) -> CheckTable:
    columns = {
        "restart-chance": can_restart and TableColumn(name="Restart", unit="chance"),
        "type-one-error": TableColumn(name="Type I error", unit="chance"),
    }
    notes = [
        "The chance that the primary pair crosses at any review while, at the threshold then in use, its true "
        f"sensitivity or specificity does not exceed the goal. Prevalence is {EDGE_PREVALENCE:.0%}.",
        MODEL,
    ]
    return _table("Type I error where one of the two sits on its goal", "Truth", columns, figures, notes)


def _table(
    title: str, rows_are: str, columns: Mapping[str, object], figures: Mapping[str, Figures], notes: list[str]
) -> CheckTable:
    shown = {name: column for name, column in columns.items() if isinstance(column, TableColumn)}
    return CheckTable(
        topic="characteristics",
        title=title,
        method="simulation",
        rows_are=rows_are,
        columns=list(shown.values()),
        rows=[TableRow(label=label, cells=[each[name] for name in shown]) for label, each in figures.items()],
        notes=notes,
    )
