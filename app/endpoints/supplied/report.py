"""The words for a supplied estimate, its figures as they were given, and its plot."""

from collections.abc import Collection, Iterator, Mapping

from app.document.blocks import Block, Column, Figure, Table, row, words
from app.document.figures.forest import Line, forest
from app.document.numbers import whole
from app.document.places import section_number
from app.endpoints.base.report import EndpointReport
from app.endpoints.base.results import Contrast, EndpointResult, Outcomes
from app.endpoints.base.supplied import SuppliedEstimate
from app.endpoints.supplied.fields import SuppliedEndpoint
from app.endpoints.supplied.summary import SuppliedSummariser
from app.stats.estimable import NotEstimable


class SuppliedReport(EndpointReport[SuppliedEndpoint]):
    left_out_of_the_balance = f"Supplied estimates have other scales, and are in section {section_number('Endpoints')}."
    has_a_line_on_page_one = True

    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        return f"The statistician compares {' with '.join(arms)} outside Interlock, and supplies the estimate"

    def remarks(self, contrast: Contrast) -> list[str]:
        given = contrast.supplied
        return [f"It rests on {given.subjects:,} subjects, by “{given.model}”."] if given and given.subjects else []

    def analysed(self, result: EndpointResult, arms: Collection[str]) -> str:
        given = [each.supplied for arm, each in result.contrasts.items() if arm in arms]
        if len(given) == 1 and given[0] and given[0].subjects:
            return f"supplied estimate, {given[0].subjects:,} analysed"
        return "supplied estimates"

    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        if any(not isinstance(each.comparison.estimate.value, NotEstimable) for each in result.contrasts.values()):
            yield self._figure(result, who, colours)
        if given := [each.supplied for each in result.contrasts.values() if each.supplied]:
            yield self._as_given(given, who)

    def _figure(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Figure:
        endpoint, scale = self.endpoint, SuppliedSummariser(self.endpoint).scale
        margin = endpoint.null.effect(endpoint.better, is_ratio=endpoint.scale == "ratio")
        lines = [
            Line(
                arm,
                each.comparison.estimate,
                colour=colours[arm],
                better=endpoint.better,
                margin=margin,
                margin_name=endpoint.null.words.margin,
            )
            for arm, each in result.contrasts.items()
        ]
        return Figure(
            title=f"{endpoint.label}: the estimate against control ({who})",
            description="Each arm's supplied estimate, with its 95% interval. The tables have the numbers.",
            svg=forest(
                lines,
                axis=f"{scale.described}, as supplied",
                write=scale.write,
                is_ratio=endpoint.scale == "ratio",
                favoured="the arm named",
            ),
            note="The intervals do not allow for repeated looks.",
        )

    def _as_given(self, given: list[SuppliedEstimate], who: str) -> Table:
        is_ratio = self.endpoint.scale == "ratio"
        fields = ("ratio", "standard_error_of_log") if is_ratio else ("difference", "standard_error")
        return Table(
            title=f"{self.endpoint.label}: the figures as the statistician gave them ({who})",
            columns=[
                words("Arm"),
                Column(name=self.endpoint.effect, note="supplied"),
                Column(name="Standard error", note="of the natural logarithm" if is_ratio else "of the difference"),
                Column(name="Degrees of freedom"),
                Column(name="Subjects", note="with control's"),
                words("Model and program"),
            ],
            rows=[
                row(
                    each.arm,
                    *(_in_full(each.figures.get(field)) for field in (*fields, "degrees_of_freedom")),
                    whole(each.subjects) if each.subjects else "–",
                    each.model or "–",
                )
                for each in given
            ],
            notes=[
                f"The plan asks for: {self.endpoint.estimand.rstrip('.')}.",
                "Interlock has not fitted this model, and cannot check these figures against the data.",
            ],
        )


def _in_full(value: float | None) -> str:
    return "–" if value is None else f"{value:z.10g}".replace("-", "−")
