"""The words for two arms on an ordered scale, and the odds ratio at each cut."""

from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from app.document.blocks import Block, Column, Figure
from app.document.figures.forest import Line, forest
from app.document.numbers import Number, because, out_of, p_equals, percent, reasons, significant, with_interval
from app.endpoints.base.death_words import means_death
from app.endpoints.base.levels import level_counts
from app.endpoints.base.report import AbsoluteEffect, EndpointReport
from app.endpoints.base.results import Contrast, EndpointResult, Outcomes
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.endpoints.ordinal.summary import OrdinalSummariser
from app.stats.comparison import Estimate, Interval
from app.stats.estimable import NotEstimable
from app.stats.ordinal.probability import probability_better


class OrdinalReport(EndpointReport[OrdinalEndpoint]):
    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        summariser, (treatment, control) = OrdinalSummariser(self.endpoint), arms
        if self.endpoint.measure == "utility":
            means = (f"{significant(each.figures['utility'])} on {arm}" for arm, each in arms.items())
            seen = f"Mean utility: {' against '.join(means)}"
        else:
            medians = (f"{summariser.median(each)} on {arm}" for arm, each in arms.items())
            seen = f"Median {self.endpoint.grade_name}: {' against '.join(medians)}"
        if self.endpoint.death:
            place = self.endpoint.worst_place
            worst = (out_of(level_counts(each)[place], each.n) for each in arms.values())
            seen += f". In the worst grade ({self.endpoint.levels[place].name}): {' against '.join(worst)}"
        grades = len(self.endpoint.levels)
        chance = probability_better(
            grade=[*range(grades)] * 2,
            treated=[1] * grades + [0] * grades,
            count=[count for each in arms.values() for count in level_counts(each)],
            better=self.endpoint.better_grade,
        )
        if isinstance(chance, NotEstimable):
            return seen
        does_better = f"a subject on {treatment} does better than one on {control}"
        return f"{seen}. The chance that {does_better} is {percent(chance)}, with ties shared"

    def deaths(self, outcome: pd.DataFrame) -> pd.Series | None:
        """Read deaths from the worst grade, if its name says that the living cannot have it."""
        place = self.endpoint.worst_place
        if not means_death(self.endpoint.levels[place].name):
            return None
        return outcome["value"].eq(place).astype(float).where(outcome["value"].notna())

    def further_columns(self) -> dict[Column, Callable[[Contrast], str]]:
        chance = Column(name="Chance of doing better", note="unadjusted, 95% interval")
        utility = Column(name="Difference in mean utility", note="unadjusted, 95% interval")
        columns: dict[Column, Callable[[Contrast], str]] = {
            chance: lambda each: with_interval(each.estimates["excess_chance"], _as_a_chance)
        }
        if self.endpoint.utilities and self.endpoint.measure != "utility":
            columns[utility] = lambda each: with_interval(each.estimates["utility"], significant)
        return columns

    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        control = next(arm for arm in result.outcomes.arms if arm not in result.contrasts)
        for arm, contrast in result.contrasts.items():
            if len(cuts := _cuts(contrast)) > 1:
                yield self._cuts_figure(result, arm, control, cuts, who, colours[arm])

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        label, summariser, arms = self.endpoint.label, OrdinalSummariser(self.endpoint), result.outcomes.arms
        if self.endpoint.good_places:
            return AbsoluteEffect(
                label=f"{label}: {summariser.good_in_words}",
                seen={arm: summariser.with_good_outcome(each) for arm, each in arms.items()},
                differences={arm: each.difference for arm, each in result.contrasts.items() if each.difference},
                better="higher",
                flag="good",
            )
        return AbsoluteEffect(
            label=f"{label}: chance of doing better, less that of doing worse",
            seen={arm: f"median {summariser.median(each)}" if each.n else "no subjects" for arm, each in arms.items()},
            differences={arm: _doubled(each.estimates["excess_chance"]) for arm, each in result.contrasts.items()},
            better="higher",
            caveat="The chance of doing better and its interval come from the ranks of the subjects' grades.",
        )

    def _cuts_figure(
        self, result: EndpointResult, arm: str, control: str, cuts: dict[int, Estimate], who: str, colour: str
    ) -> Figure:
        endpoint, contrast = self.endpoint, result.contrasts[arm]
        better, common = endpoint.better_grade, contrast.comparison.estimate
        way, sides = "Worse" if better == "lower" else "Better", [result.outcomes.arms[name] for name in (arm, control)]
        lines = [
            Line(
                f"{way} than {endpoint.brief_name(top)}",
                estimate,
                [out_of(sum(level_counts(each)[top + 1 :]), each.n) for each in sides],
                colour,
                better=better,
            )
            for top, estimate in cuts.items()
        ]
        p = contrast.figures["proportional_odds_p"]
        test = f"not estimable, because {because(p)}" if isinstance(p, NotEstimable) else p_equals(p)
        notes = [
            f"The common odds ratio takes these to be equal. The likelihood-ratio test of that: {test}.",
            *(["The odds ratios are adjusted as the plan says."] if endpoint.adjustment_columns() else []),
            *reasons(each.value for each in cuts.values()),
        ]
        return Figure(
            title=f"{endpoint.label}: the odds ratio at each cut, {arm} against {control} ({who})",
            description="; ".join(f"{each.label}: {_written(each)}" for each in lines),
            svg=forest(
                [*lines, Line("All cuts together", common, ["", ""], better=better)],
                columns=(arm, control),
                axis=f"Odds ratio of a {way.lower()} grade",
                write=significant,
                is_ratio=True,
                reference=None if isinstance(common.value, NotEstimable) else common.value,
                estimate="Odds ratio",
                favoured=arm,
            ),
            note=" ".join(notes),
        )


def _cuts(contrast: Contrast) -> dict[int, Estimate]:
    """Return the odds ratios, by the place of the grade that lies just below each cut."""
    return {int(name.split()[1]): each for name, each in contrast.estimates.items() if name.startswith("above ")}


def _as_a_chance(excess: Number) -> str:
    return percent(excess if isinstance(excess, NotEstimable) else 0.5 + excess)


def _doubled(excess: Estimate) -> Estimate:
    """Turn the chance of doing better, less a half, into that chance less the chance of doing worse."""
    value, limits = excess.value, excess.interval
    return Estimate(
        value if isinstance(value, NotEstimable) else 2 * value,
        limits if isinstance(limits, NotEstimable) else Interval(2 * limits.lower, 2 * limits.upper),
    )


def _written(line: Line) -> str:
    return with_interval(line.estimate, significant) if line.estimate else ""
