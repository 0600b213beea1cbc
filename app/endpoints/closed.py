"""The closed registry: every kind of endpoint, by the parts that see the arms."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.base.comparison.arms_compared import ArmsCompared
from app.endpoints.base.comparison.comparer import Comparer
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.base.report import EndpointReport
from app.endpoints.binary import closed as binary
from app.endpoints.continuous import closed as continuous
from app.endpoints.time_to_event import closed as time_to_event

KINDS: tuple[ClosedKind, ...] = (
    binary.KIND,
    continuous.KIND,
    time_to_event.KIND,
)

_BY_FIELDS = {kind.fields: kind for kind in KINDS}


def comparer_of(endpoint: Endpoint) -> Comparer[Endpoint]:
    return _BY_FIELDS[type(endpoint)].comparison(endpoint)


def report_of(endpoint: Endpoint) -> EndpointReport[Endpoint]:
    return _BY_FIELDS[type(endpoint)].report(endpoint)


def r_check_of(endpoint: Endpoint) -> EndpointCheck[Endpoint]:
    return _BY_FIELDS[type(endpoint)].r_check(endpoint)


def compare_arms(sample: Sample, arm: str) -> ArmsCompared:
    """Compare an arm with control by the plan's method. Rules, tables and supporting analyses all come through here."""
    return ArmsCompared(comparer_of(sample.endpoint), sample.against_control(arm).analysed())
