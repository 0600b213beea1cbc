"""A pause rule in the check of a plan: how often chance alone meets it."""

from collections.abc import Iterator
from math import prod

from scipy.stats import binom

from app.rules.base.characteristics.results import CheckTable, TableColumn, TableRow, as_cell
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.pause.design import counted_apart
from app.rules.pause.fields import PauseRule

_MULTIPLES = (1, 2, 4)
_RATES = (0.001, 0.005, 0.01, 0.05)
_SHARES = (0.25, 0.5, 1.0)


class PauseCharacteristics(RuleCharacteristics[PauseRule]):
    def tables(self) -> Iterator[CheckTable]:
        rule, background = self.rule, self.rule.events.background
        rates = [each * background for each in _MULTIPLES if each * background < 1] if background else _RATES
        sizes = list(dict.fromkeys(max(1, round(share * self.plan.enrolment.target)) for share in _SHARES))
        notes = ["Subjects are taken to be independent, each with at most one event, at the same rate in every arm."]
        if rule.of_one:
            notes.append(
                f"The rate is that of one {rule.of_one.replace('_', ' ')}. Every further one adds to the chance."
            )
        yield CheckTable(
            topic="characteristics",
            title=f"The chance that “{self.name}” is met",
            method="exact summation",
            rows_are="Share with the event",
            columns=[TableColumn(name=f"By {size:,}", note="subjects", unit="chance") for size in sizes],
            rows=[
                TableRow(label=f"{100 * rate:.4g}%", cells=[as_cell(self.chance(rate, size)) for size in sizes])
                for rate in rates
            ],
            notes=notes,
        )

    def chance(self, rate: float, enrolled: int) -> float:
        """Return the chance that the count is reached among this many subjects, in all arms together."""
        shares = {arm.name: arm.allocation / sum(each.allocation for each in self.plan.arms) for arm in self.plan.arms}
        sizes = [
            round(enrolled * sum(shares[arm] for arm in arms or shares)) for arms in counted_apart(self.plan, self.rule)
        ]
        counted = (min(size, self.rule.among_first or size) for size in sizes)
        return 1 - prod(float(binom.cdf(self.rule.at_least - 1, size, rate)) for size in counted)
