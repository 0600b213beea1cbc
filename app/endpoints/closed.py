"""The closed registry: every kind of endpoint, by the parts that see the arms."""

from typing import TYPE_CHECKING

from app.endpoints.accuracy import closed as accuracy
from app.endpoints.base.closed import ClosedKind
from app.endpoints.base.comparison.arms_compared import ArmsCompared
from app.endpoints.base.comparison.compared import Compared, OwnComparison
from app.endpoints.base.comparison.comparer import Comparer
from app.endpoints.base.comparison.imputed import ImputedCompared
from app.endpoints.base.comparison.own_evidence import OwnEvidence
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.base.report import EndpointReport
from app.endpoints.binary import closed as binary
from app.endpoints.case_split import closed as case_split
from app.endpoints.categorical import closed as categorical
from app.endpoints.competing_risks import closed as competing_risks
from app.endpoints.continuous import closed as continuous
from app.endpoints.counts import closed as counts
from app.endpoints.fixed_time_survival import closed as fixed_time_survival
from app.endpoints.ordinal import closed as ordinal
from app.endpoints.recurrent_events import closed as recurrent_events
from app.endpoints.repeated_measures import closed as repeated_measures
from app.endpoints.restricted_mean import closed as restricted_mean
from app.endpoints.supplied import closed as supplied
from app.endpoints.time_to_event import closed as time_to_event
from app.endpoints.win_ratio import closed as win_ratio
from app.language.section import any_of
from app.record import Record

KINDS: tuple[ClosedKind, ...] = (
    accuracy.KIND,
    binary.KIND,
    case_split.KIND,
    categorical.KIND,
    continuous.KIND,
    counts.KIND,
    ordinal.KIND,
    recurrent_events.KIND,
    repeated_measures.KIND,
    supplied.KIND,
    time_to_event.KIND,
    win_ratio.KIND,
    competing_risks.KIND,
    fixed_time_survival.KIND,
    restricted_mean.KIND,
)

_BY_FIELDS = {kind.fields: kind for kind in KINDS}
OWN_ANALYSES = {each.fields: each for kind in KINDS for each in kind.analyses}

if TYPE_CHECKING:
    AnyOwnFound = Record
else:
    AnyOwnFound = any_of(each.found for each in OWN_ANALYSES.values())


def comparer_of(endpoint: Endpoint) -> Comparer[Endpoint]:
    comparer = _BY_FIELDS[type(endpoint)].comparison
    assert issubclass(comparer, Comparer)
    return comparer(endpoint)


def own_evidence_of(endpoint: Endpoint) -> OwnEvidence[Endpoint]:
    estimator = _BY_FIELDS[type(endpoint)].comparison
    assert issubclass(estimator, OwnEvidence)
    return estimator(endpoint)


def report_of(endpoint: Endpoint) -> EndpointReport[Endpoint]:
    return _BY_FIELDS[type(endpoint)].report(endpoint)


def r_check_of(endpoint: Endpoint) -> EndpointCheck[Endpoint]:
    return _BY_FIELDS[type(endpoint)].r_check(endpoint)


def compare_arms(sample: Sample, arm: str) -> Compared:
    """Compare an arm with control by the plan's method. Rules, tables and supporting analyses all come through here."""
    if issubclass(own := _BY_FIELDS[type(sample.endpoint)].comparison, OwnComparison):
        return own(sample, arm)
    if sample.imputer:
        return ImputedCompared(comparer_of(sample.endpoint), sample.against_control(arm), sample.imputer)
    return ArmsCompared(comparer_of(sample.endpoint), sample.against_control(arm).analysed())
