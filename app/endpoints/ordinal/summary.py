"""How many of a group have each grade."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from app.document.blocks import Block, Details, Figure, Row, Table, row, words
from app.document.columns import arm_columns, cells
from app.document.figures.stacked import stacked_figure
from app.document.numbers import fixed, out_of, plain, points, significant
from app.document.scales import Scale
from app.endpoints.base.levels import is_number, level_counts, level_flag, level_flags, level_names, level_rows
from app.endpoints.base.listed import analysed_row, of_analysed
from app.endpoints.base.results import EndpointResult, GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.stats.binary.counts import Counts
from app.stats.estimable import NotEstimable
from app.stats.ordinal.proportionality import FEW_GRADES
from app.stats.sizing.blinded import blinded_sd
from app.stats.sizing.ordinal import spread_over_grades
from app.tables.groups import ByArm

_NOBODY = NotEstimable("no subject has a grade")
_QUARTILES = {"lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75}


class OrdinalSummariser(Summariser[OrdinalEndpoint]):
    scales = {
        "common-odds-ratio": Scale("Common odds ratio", "", significant, 1.0, of_an_arm="median grade"),
        "excess-chance": Scale("Chance of doing better (minus 50%)", "percentage points", points, 0.0, "median grade"),
        "utility-difference": Scale("Difference in mean utility", "", significant, of_an_arm="mean utility"),
    }

    @property
    def scale(self) -> Scale:
        if self.endpoint.measure != "odds-ratio":
            return super().scale
        way = "worse" if self.endpoint.better_grade == "lower" else "better"
        return replace(super().scale, name=f"Common odds ratio of a {way} grade")

    def behind_figures(self, analysed: pd.DataFrame) -> list[pd.Series]:
        # The dead have their grade even where no grade has been recorded.
        return [analysed["value"] != self.endpoint.worst_place] if self.endpoint.death else []

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        """Store the count in each grade, the places of the quartiles, and the `centre` that a short cell shows."""
        endpoint, places = self.endpoint, analysed["value"].to_numpy(dtype=np.int64)
        figures: dict[str, float | NotEstimable] = {
            name: float(np.quantile(places, share, method="inverted_cdf")) if places.size else _NOBODY
            for name, share in _QUARTILES.items()
        }
        if endpoint.utilities:
            figures["utility"] = float(np.take(endpoint.utilities, places).mean()) if places.size else _NOBODY
        if endpoint.measure == "utility":
            figures["centre"] = figures["utility"]
        elif isinstance(median := figures["median"], float):
            code, *others = endpoint.levels[round(median)].code
            figures |= {"centre": float(code)} if is_number(code) and not others else {}
        counts = np.bincount(places, minlength=len(endpoint.levels)).astype(float).tolist()
        return {"figures": figures, "series": {"counts": counts}}

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        places = analysed["value"].to_numpy(dtype=np.int64)
        if self.endpoint.measure == "utility":
            return blinded_sd(values=np.take(self.endpoint.utilities or (), places))
        return spread_over_grades(np.bincount(places))

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        centre = group.figures.get("centre")
        return f"{plain(round(centre, 3))} (n = {group.n:,})" if isinstance(centre, float) else f"n = {group.n:,}"

    def flags(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        places = analysed["value"]
        return {"good": places.isin(self.endpoint.good_places or ()), **level_flags(self.endpoint.levels, places)}

    def listed(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        return {"Outcome": level_names(self.endpoint.levels, analysed["value"])}

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        endpoint = self.endpoint
        yield analysed_row(outcomes)
        by_grade = list(level_rows(endpoint.levels, outcomes))
        if len(by_grade) <= FEW_GRADES:
            yield from by_grade
        else:
            worst, name = by_grade[endpoint.worst_place].cells, endpoint.levels[endpoint.worst_place].name
            yield of_analysed(
                row(f"In the worst grade ({name})", *worst[1:]),
                outcomes,
                level_flag(endpoint.worst_place % len(by_grade)),
            )
        if endpoint.good_places:
            good = cells(outcomes, lambda each: out_of(self.with_good_outcome(each).events, each.n))
            yield of_analysed(row(f"Good outcome: {self.good_in_words}", *good), outcomes, "good")
        yield row(f"Median {endpoint.grade_name} (quartiles)", *cells(outcomes, self._median_and_quartiles))
        if endpoint.utilities:
            yield row("Mean utility", *cells(outcomes, lambda each: fixed(each.figures["utility"], 3)))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        notes = [f"{self.endpoint.better_grade.capitalize()} grades are better."]
        notes += ["A subject who died has the worst grade, whatever else is recorded."] if self.endpoint.death else []
        return [" ".join(notes)]

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        endpoint, outcomes = self.endpoint, result.outcomes
        if not outcomes.total.n:
            return
        best_first = slice(None, None, 1 if endpoint.better_grade == "lower" else -1)
        groups = outcomes.arms or {"All subjects": outcomes.total}
        yield Figure(
            title=f"{endpoint.label}: the share in each grade ({who})",
            description="A bar for each group, split by grade from the best to the worst. The table follows.",
            svg=stacked_figure(
                {name: level_counts(each)[best_first] for name, each in groups.items()},
                [each.name for each in endpoint.levels[best_first]],
                axis="Percent of those analysed, from the best grade to the worst",
            ),
        )

    def details(self, result: EndpointResult, who: str) -> Iterator[Block]:
        if len(self.endpoint.levels) > FEW_GRADES:
            table = Table(
                title=f"{self.endpoint.label}: subjects in each grade ({who})",
                columns=[words("Grade"), *arm_columns(result.outcomes)],
                rows=list(level_rows(self.endpoint.levels, result.outcomes)),
            )
            yield Details(summary=f"{self.endpoint.label}: every grade", blocks=[table])

    @property
    def good_in_words(self) -> str:
        places = self.endpoint.good_places or range(1)
        name = self._briefly(places[-1 if self.endpoint.better_grade == "lower" else 0])
        return f"{name} or better" if len(places) > 1 else name

    def with_good_outcome(self, group: GroupSummary) -> Counts:
        counts = level_counts(group)
        return Counts(sum(counts[place] for place in self.endpoint.good_places or ()), group.n)

    def median(self, group: GroupSummary) -> str:
        return self._briefly(group.figures["median"])

    def _median_and_quartiles(self, group: GroupSummary) -> str:
        lower, median, upper = (self._briefly(group.figures[name]) for name in _QUARTILES)
        return f"{median} ({lower} to {upper})" if group.n else median

    def _briefly(self, place: float | NotEstimable) -> str:
        return fixed(place, 0) if isinstance(place, NotEstimable) else self.endpoint.brief_name(round(place))
