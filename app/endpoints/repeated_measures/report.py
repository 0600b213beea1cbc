"""The words for two arms' means over the visits, and their modelled differences."""

from collections.abc import Iterator, Mapping

from app.document.blocks import Block, Column, Table, row, words
from app.document.numbers import reasons, significant, whole, with_interval
from app.document.places import section_number
from app.endpoints.base.report import EndpointReport
from app.endpoints.base.results import Contrast, EndpointResult, Outcomes
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.endpoints.repeated_measures.summary import when_tested

_FEW = 100
_LIBERAL = (
    f"Fewer than {_FEW} subjects have the visits tested. With so few, simulated trials crossed a bound somewhat too "
    "often: about 3% of the time, against 2.5%, with or without the Kenward-Roger adjustment."
)


class RepeatedMeasuresReport(EndpointReport[RepeatedMeasuresEndpoint]):
    left_out_of_the_balance = f"Measurements have other scales, and are in section {section_number('Endpoints')}."
    has_a_line_on_page_one = True

    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        means = (
            f"{significant(each.figures['mean'])} on {arm} ({whole(each.figures['complete'])} of {each.n:,} subjects)"
            for arm, each in arms.items()
        )
        change = "change " if self.endpoint.subtract_baseline else ""
        return f"Mean {change}{when_tested(self.endpoint)}, of those measured then: {' against '.join(means)}"

    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        control = next(arm for arm in result.outcomes.arms if arm not in result.contrasts)
        for arm, contrast in result.contrasts.items():
            complete = [result.outcomes.arms[name].figures["complete"] for name in (arm, control)]
            is_few = sum(each for each in complete if isinstance(each, float)) < _FEW
            yield self._by_visit(contrast, arm, control, who, is_few=is_few)

    def _by_visit(self, contrast: Contrast, arm: str, control: str, who: str, *, is_few: bool) -> Table:
        endpoint, rows = self.endpoint, []
        for place, visit in enumerate(endpoint.visits):
            *means, difference = (
                contrast.estimates[f"{part} {place + 1}"] for part in ("treatment", "control", "difference")
            )
            name = f"{visit.name} (tested)" if place in endpoint.tested_places else visit.name
            rows.append(row(name, *(significant(each.value) for each in means), with_interval(difference, significant)))
        what = "modelled mean change" if endpoint.subtract_baseline else "modelled mean"
        return Table(
            title=f"{endpoint.label}: {arm} against {control} at each visit, by the mixed model ({who})",
            columns=[
                words("Visit"),
                *(Column(name=name, note=what) for name in (arm, control)),
                Column(name="Difference", note="ordinary 95% interval"),
            ],
            rows=rows,
            notes=[
                f"The test is of the difference {when_tested(endpoint)}. The other intervals only describe.",
                "The model uses every subject with a value at any visit. It takes those who have left, or are still "
                "to come, to go on like others of their arm with the same earlier values.",
                *([_LIBERAL] if is_few else []),
                *reasons(each.value for each in contrast.estimates.values()),
            ],
        )
