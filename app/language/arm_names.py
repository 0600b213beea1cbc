"""The names by which columns usually give the arm away, and the words that stand for no arm."""

import re

_HOW = r"(act|actual|assigned|allocated|planned|rand|random|randomi[sz](ed|ation))"
_FORM = r"(cd|code|n|num|id|name|label)?"
_ARM_NAMES = re.compile(
    rf"({_HOW}|study|treatment|trt|trial)?(arm|allocation|alloc){_FORM}"
    rf"|{_HOW}?(treatment|treat|trt)(group|grp|assigned|assignment|received)?{_FORM}"
    rf"|({_HOW}|intervention|dose)(group|grp){_FORM}|randomi[sz]edto|rx"
    r"|trt(\d\d|seq)?[pa]n?|trt(\d\d|seq)|(tr\d\d|trt|tseq)[pa]g\d+n?"
)

# What SDTM writes in place of an arm.
NOT_RANDOMISED = ("Screen Failure", "SCRNFAIL", "Not Assigned", "NOTASSGN")
NOT_TREATED = ("Not Treated", "NOTTRT", "Assigned, not treated")


def is_named_like_an_arm(column: str) -> bool:
    """Say whether a column's name suggests the arm.

    This holds for CDISC's names (ARM, ACTARMCD, TRT01PN, TRTA) and for plain ones (treatment_group, allocation).
    """
    return _ARM_NAMES.fullmatch(re.sub(r"[\W_]", "", column.casefold())) is not None
