"""A group's cases, its time at risk, and its cumulative incidence."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from app.document.blocks import Block, Details, Row, row
from app.document.columns import cells
from app.document.numbers import fixed, out_of, percent, reasons, significant, whole
from app.document.scales import Scale
from app.endpoints.base.curves import curves_figure, curves_table, round_times, thinned_curve
from app.endpoints.base.listed import of_analysed
from app.endpoints.base.results import Curve, Curves, EndpointResult, GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.endpoints.time_to_event.summary.parts import censored_at, count_parts, part_flags, part_rows
from app.stats.comparison import Estimate, Interval
from app.stats.estimable import NotEstimable
from app.stats.survival.kaplan_meier import KaplanMeier, kaplan_meier
from app.tables.groups import ByArm
from app.tables.outcomes import DAYS_IN

_NO_TIME = NotEstimable("there is no time at risk")


class CaseSplitSummariser(Summariser[CaseSplitEndpoint]):
    scales = {"efficacy": Scale("Vaccine efficacy", "", percent, of_an_arm="cases", drawn_within=(-1.0, 1.0))}

    def analysed(self, due: pd.DataFrame) -> pd.DataFrame:
        return due[due["value"].notna() & due["is_at_risk"]]

    def outcomes(self, due: pd.DataFrame, *, pending: int = 0) -> Outcomes:
        found = super().outcomes(due, pending=pending)
        left_out = {name: float(flags.sum()) for name, flags in self.left_out(due).items()}
        return found.model_copy(update={"figures": found.figures | left_out})

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        years = float(analysed["time"].sum()) * DAYS_IN[self.endpoint.unit] / DAYS_IN["years"]
        rate = 1000 * float(analysed["value"].sum()) / years if years else _NO_TIME
        return super()._describe(analysed) | {
            "figures": {"years": years, "rate": rate},
            "series": count_parts(self.endpoint, analysed),
        }

    def curves(self, groups: Mapping[str, pd.DataFrame], control: str | None) -> Curves | None:
        fits = {arm: kaplan_meier(time=rows["time"], event=rows["value"]) for arm, rows in groups.items() if len(rows)}
        if not (longest := max((float(fit.times[-1]) for fit in fits.values()), default=0.0)):
            return None
        times = round_times(longest)
        arms = {arm: _incidence(fit, times, longest) for arm, fit in fits.items()}
        return Curves(times=times, arms=arms, shows="incidence")

    def followed_until(self, recorded: pd.DataFrame, end: float) -> pd.DataFrame:
        lead_in = self.endpoint.at_risk_after_days / DAYS_IN[self.endpoint.unit]
        return censored_at(self.endpoint, recorded, end, lead_in=lead_in)

    def left_out(self, due: pd.DataFrame) -> dict[str, pd.Series]:
        early = due["value"][~due["is_at_risk"]]
        return {"early_cases": early.eq(1), "not_at_risk": early.eq(0)}

    def flags(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        return super().flags(analysed) | part_flags(self.endpoint, analysed)

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        def line(label: str, name: str) -> Row:
            return of_analysed(row(label, *cells(outcomes, lambda each: whole(each.figures[name]))), outcomes, name)

        cases = cells(outcomes, lambda each: out_of(each.events or 0, each.n))
        yield of_analysed(row("With a case, of those at risk", *cases), outcomes)
        if len(self.endpoint.parts) > 1:
            yield from part_rows(self.endpoint, outcomes)
        yield row("Time at risk, in subject-years", *cells(outcomes, years_at_risk))
        yield row("Cases per 1,000 subject-years", *cells(outcomes, lambda each: significant(each.figures["rate"])))
        days = self.endpoint.at_risk_after_days
        if days or outcomes.total.figures.get("early_cases"):
            when = "before the time at risk" if self.endpoint.parts else f"in the first {days:,} days"
            yield line(f"With a case {when}, and left out", "early_cases")
        if days:
            yield line(f"Not followed beyond the first {days:,} days, and left out", "not_at_risk")

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        return reasons(each.figures["rate"] for each in outcomes)

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        if result.curves:
            yield curves_figure(
                result.curves,
                colours,
                unit=f"{self.endpoint.unit} at risk",
                title=f"Cumulative incidence: {self.endpoint.label} ({who}; {result.outcomes.total.n:,} analysed)",
                description="The share of subjects who have had a case, by time at risk. A table follows.",
            )

    def details(self, result: EndpointResult, who: str) -> Iterator[Block]:
        if result.curves:
            table = curves_table(
                result.curves,
                unit=f"{self.endpoint.unit} at risk",
                title=f"{self.endpoint.label}: have had a case, by Kaplan-Meier ({who})",
                note="Each cell gives the share, its log-log 95% interval, and in brackets the number at risk.",
            )
            yield Details(summary=f"{self.endpoint.label}: the curves in numbers", blocks=[table])


def years_at_risk(group: GroupSummary) -> str:
    return fixed(group.figures["years"], 1)


def _incidence(fit: KaplanMeier, times: list[float], longest: float) -> Curve:
    steps = np.column_stack([fit.times, 1 - fit.survival, 1 - fit.upper, 1 - fit.lower])
    # Nearly everyone is censored, so marks for them would hide the curve.
    curve = thinned_curve(steps, np.full(len(steps), False), longest, fit.number_at_risk(times))
    return curve.model_copy(update={"cumulative": [_complement(each) for each in fit.at(times)]})


def _complement(free: Estimate) -> Estimate:
    value, limits = free.value, free.interval
    return Estimate(
        value if isinstance(value, NotEstimable) else 1 - value,
        limits if isinstance(limits, NotEstimable) else Interval(1 - limits.upper, 1 - limits.lower),
    )
