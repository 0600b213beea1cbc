"""The names by which columns usually give the arm away."""

import re

_ARM_NAMES = re.compile(
    r"(act|actual|assigned|planned|randomi[sz]ed|study|treatment|trt)?(arm(cd|code|n)?|allocation)"
    r"|(actual|assigned|planned|randomi[sz]ed)?treatment(group|code)?|trt(\d\d|seq)?([pa]n?)?|trtgrp|randgrp"
)


def is_named_like_an_arm(column: str) -> bool:
    """True for CDISC's names (ARM, ACTARMCD, TRT01PN, TRTA) and for plain ones (treatment_group, allocation)."""
    return _ARM_NAMES.fullmatch(re.sub(r"[\W_]", "", column.casefold())) is not None
