"""The words for two survival curves."""

import re
from collections.abc import Iterator, Mapping

from app.document.blocks import Block, Column, Table, row, words
from app.document.numbers import listed, percent, reasons, significant, with_interval
from app.endpoints.base.report import AbsoluteEffect, EndpointReport
from app.endpoints.base.results import Curve, EndpointResult
from app.endpoints.time_to_event.fields import F, TimeToEventEndpoint
from app.endpoints.time_to_event.reading.composite import part_column
from app.stats.estimable import NotEstimable

# Codes that say only that the event has not been seen, and those that tell of a death.
_CENSORING = re.compile(
    r"0|n|no|false|none|neither|no.event|.*(alive|censor|lost|withdr|ongoing|complet).*", re.IGNORECASE
)
_DEATH = re.compile(r"\b(death|dead|died|deceased)\b", re.IGNORECASE)


class FollowedReport(EndpointReport[F]):
    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        if parts := self.endpoint.parts:
            yield hazard_ratios(
                result,
                {part_column(place): part.label for place, part in enumerate(parts)},
                title=f"{self.endpoint.label}: each part at any time ({who})",
                note="Each part is followed past the others, until the last contact.",
            )


def hazard_ratios(result: EndpointResult, labels: Mapping[str, str], *, title: str, note: str) -> Table:
    """Tabulate the further hazard ratios of each arm against control. `labels` are by their stored names."""
    found = {label: [each.estimates[name] for each in result.contrasts.values()] for name, label in labels.items()}
    return Table(
        title=title,
        columns=[words("Event"), *(Column(name=arm, note="hazard ratio, 95% interval") for arm in result.contrasts)],
        rows=[row(label, *(with_interval(each, significant) for each in arms)) for label, arms in found.items()],
        notes=[
            f"{note} These are Cox models against control, which no rule reads and which spend no alpha.",
            *reasons(value for arms in found.values() for each in arms for value in (each.value, each.interval)),
        ],
    )


class TimeToEventReport(FollowedReport[TimeToEventEndpoint]):
    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect | None:
        curves = result.curves
        if curves is None or not curves.landmark:
            return None
        return AbsoluteEffect(
            label=f"{self.endpoint.label}, by {curves.landmark:,g} {self.endpoint.unit} (Kaplan-Meier)",
            seen={arm: _risk(each, curves.times.index(curves.landmark)) for arm, each in curves.arms.items()},
            differences=curves.differences,
            caveat=self._caveat(),
        )

    def _caveat(self) -> str | None:
        """Warn where follow-up can end in death or some other event, since Kaplan-Meier takes all for censoring."""
        codes = [str(code) for code in self.endpoint.no_event if code is not None]
        others = [code for code in codes if not _CENSORING.fullmatch(code)]
        if not (self.endpoint.status and others and (len(codes) > 1 or _DEATH.search(others[0]))):
            return None
        return (
            f"“{self.endpoint.label}” counts {listed(f'“{code}”' for code in others)} as censoring. Where that "
            "prevents the event, as death does, Kaplan-Meier overstates the risk: these are competing risks."
        )


def _risk(curve: Curve, place: int) -> str:
    free = curve.event_free[place].value
    return f"{percent(free if isinstance(free, NotEstimable) else 1 - free)} of {curve.at_risk[0]:,}"
