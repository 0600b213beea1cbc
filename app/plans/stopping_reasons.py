"""Whether a reason for stopping is known to say nothing of how a subject fared."""

import re

# Any other word may tell of an outcome or a harm, as in "withdrew consent after progression".
_ADMINISTRATIVE = re.compile(
    r"lost|loss|follow|up|followup|ltfu|contact|withdrew|withdrawn|withdrawal|withdraws|consent|informed|request|"
    r"subject|patient|participant|parent|guardian|protocol|deviation|violation|ineligible|eligibility|"
    r"moved|away|relocated|relocation|site|centre|center|study|trial|closed|closure|terminated|sponsor|"
    r"administrative|reasons?|to|by|of|or|the|s"
)
_ONLY_SAYS_THAT_THEY_LEFT = re.compile(r"withdrew|withdrawn|withdrawal|terminated|subject|patient|participant")


def is_administrative(reason: str) -> bool:
    """Say whether every word of a reason is about consent, contact or the running of the trial.

    >>> [is_administrative(each) for each in ("Lost to follow-up", "Disease progression", "Withdrawn", "3")]
    [True, False, False, False]
    """
    words = re.findall(r"[^\W_]+", reason.casefold())
    is_vague = all(_ONLY_SAYS_THAT_THEY_LEFT.fullmatch(word) for word in words)
    return not is_vague and all(_ADMINISTRATIVE.fullmatch(word) for word in words)
