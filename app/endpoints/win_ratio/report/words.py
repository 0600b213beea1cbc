"""The words and displays for a win ratio."""

from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from app.document.blocks import Block, Column, Figure, Table, row, words
from app.document.numbers import percent, points, significant, whole, with_interval
from app.endpoints.base.components import component_of
from app.endpoints.base.report import AbsoluteEffect, EndpointReport, deaths_in
from app.endpoints.base.results import Contrast, EndpointResult, Outcomes
from app.endpoints.win_ratio.comparison import NET_BENEFIT, WIN_ODDS
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.report.figure import pairs_figure
from app.endpoints.win_ratio.report.pairs import Decided, decided_by_level, overall

_DRIFT = "Longer follow-up lets the graver levels decide more pairs, so the win ratio can move as the trial goes on."


class WinRatioReport(EndpointReport[WinRatioEndpoint]):
    has_a_line_on_page_one = True

    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        return "Subjects compared in pairs: " + " against ".join(f"{each.n:,} on {arm}" for arm, each in arms.items())

    def deaths(self, outcome: pd.DataFrame) -> pd.Series | None:
        levels = (deaths_in(each, component_of(outcome, n)) for n, each in enumerate(self.endpoint.components))
        found = [each for each in levels if each is not None]
        return pd.concat(found, axis="columns").max(axis="columns") if found else None

    def further_columns(self) -> dict[Column, Callable[[Contrast], str]]:
        return {
            Column(name="Net benefit", note="points, 95% interval"): lambda each: with_interval(
                each.estimates[NET_BENEFIT], points
            ),
            Column(name="Win odds", note="95% interval"): lambda each: with_interval(
                each.estimates[WIN_ODDS], significant
            ),
        }

    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        control = _control(result)
        for arm, levels in self._decided(result).items():
            total, within = overall(levels), " in the same stratum" if self.endpoint.strata else ""
            yield Figure(
                title=f"{self.endpoint.label}: how the pairs of {arm} and {control} were decided ({who})",
                description=f"{arm} did better in {percent(total.share_won)} of pairs, and {control} in "
                f"{percent(total.share_lost)}. The table that follows has each level.",
                svg=pairs_figure(levels, arm, control, colours),
                note=f"Each subject on {arm} is set against each on {control}{within}. A pair that one level cannot "
                f"decide goes on to the next. {'' if self.endpoint.window_days else _DRIFT}".strip(),
            )
            yield self._table(levels, arm, control, who)

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect | None:
        totals = {arm: overall(levels) for arm, levels in self._decided(result).items()}
        if not totals:
            return None
        seen = {arm: f"{percent(each.share_won)} of pairs" for arm, each in totals.items()}
        lost = " / ".join(percent(each.share_lost) for each in totals.values())
        return AbsoluteEffect(
            label=f"{self.endpoint.label}: did better, when compared in pairs",
            seen=seen | {_control(result): f"{lost} of pairs" if len(totals) == 1 else lost},
            differences={arm: result.contrasts[arm].estimates[NET_BENEFIT] for arm in totals},
        )

    def _decided(self, result: EndpointResult) -> dict[str, list[Decided]]:
        found = {arm: decided_by_level(self.endpoint, contrast) for arm, contrast in result.contrasts.items()}
        return {arm: levels for arm, levels in found.items() if levels}

    def _table(self, levels: list[Decided], arm: str, control: str, who: str) -> Table:
        weighted = " The shares weight the strata as the ratio does, and the counts do not."
        return Table(
            title=f"{self.endpoint.label}: the pairs of {arm} and {control}, by the level that decided them ({who})",
            columns=[
                words("Level"),
                *(Column(name=name, note="pairs") for name in (f"{arm} did better", f"{control} did better")),
                Column(name="Still tied", note="pairs"),
                Column(name="Net benefit", note="points"),
            ],
            rows=[
                row(
                    each.label,
                    f"{whole(each.wins)} ({percent(each.share_won)})",
                    f"{whole(each.losses)} ({percent(each.share_lost)})",
                    f"{whole(each.undecided)} ({percent(each.share_undecided)})",
                    points(each.share_won - each.share_lost),
                )
                for each in (*levels, overall(levels))
            ],
            notes=[
                f"The win ratio is the share of pairs in which {arm} did better, over that in which {control} did. "
                "The net benefit is their difference. The win odds give each arm half of the ties, so they lie nearer "
                f"to 1.{weighted if self.endpoint.strata else ''}"
            ],
        )


def _control(result: EndpointResult) -> str:
    return next(arm for arm in result.outcomes.arms if arm not in result.contrasts)
