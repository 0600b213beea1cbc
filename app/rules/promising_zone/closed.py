"""The closed parts of a promising-zone rule."""

from app.rules.base.closed import ClosedKind
from app.rules.promising_zone.fields import PromisingZoneRule
from app.rules.promising_zone.judgement import PromisingZoneJudge
from app.rules.promising_zone.r_check import PromisingZoneCheck
from app.rules.promising_zone.report.sections import PromisingZoneReport

KIND = ClosedKind(
    fields=PromisingZoneRule, judgement=PromisingZoneJudge, report=PromisingZoneReport, r_check=PromisingZoneCheck
)
