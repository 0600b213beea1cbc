"""The warnings on what a plan's open report would tell or leave out, wherever the plan is checked or used."""

from app.document.blocks import Verdict
from app.plans.disclosures import disclosures, omissions
from app.plans.plan import Plan


def disclosure_warnings(plan: Plan) -> list[Verdict]:
    warnings = []
    if told := list(disclosures(plan)):
        headline = "The open report would tell of an outcome that the plan keeps closed"
        warnings.append(Verdict(tone="alert", headline=headline, sentences=told))
    if left_out := list(omissions(plan)):
        headline = "The open report leaves out what rests on closed data"
        warnings.append(Verdict(tone="notice", headline=headline, sentences=left_out))
    return warnings
