"""The names by which columns usually give the arm away, and the words that stand for no arm."""

import re
from enum import IntEnum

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
NO_ARM = (*NOT_RANDOMISED, *NOT_TREATED, "NA", "N/A", "NULL", ".")

# The words of which people make a name for the arm, in the languages that exports most often come in.
_ARM = r"arms?|alloc(?:ation|ated)?|bras|brazo|braccio"
_CHANCE = r"rand(?:o|om|omi[sz](?:ed|ation)|omisierung)?|aleatorizaci[oó]n"
_ASSIGNED = r"assign(?:ed|ment)?"
_GIVEN = r"treatment|treat|trt|tx|rx|drug|imp|traitement|behandlungs?|tratamiento|trattamento"
_TESTED = r"intervention|placebo|verum|sham"
_GROUP = r"group|grp|groupe|gruppe|grupo|gruppo"
_THING = r"medication|medicine|med|product|therapy|regimen|condition|kit|dose|device|result|outcome|code|list|to"
_OWN = r"study|trial|investigational|experimental|blinded|unblinded|masked|active"
_FILLER = (
    r"actual|planned|final|received|given|name|label|type|id|no|num|number|cd|the|of|or|vs|versus|which|what|was|is|in"
    r"|de|du|patient|subject|participant|control"
)
_VOCABULARY = re.compile(f"(?:{'|'.join([_ARM, _CHANCE, _ASSIGNED, _GIVEN, _TESTED, _GROUP, _THING, _OWN, _FILLER])})+")
# A name with one of these is no sign of the arm, whatever else it says.
_BESIDE = re.compile(
    r"strat(um|a|ifi\w+)|block|site|cent(re|er)|cohort|relat\w+|causality|blood|age|risk|left|right|l|r|date|by"
)
# And with one of these, not even the arms' own words among its values are.
_OTHER = re.compile(r"guess\w*|belie\w+|think\w*|prefer\w*|prior|previous|concomitant|conmed")
# Alone, each of these is a flag that says whether it has happened.
_DONE = re.compile(r"randomi[sz]ed|allocated|assigned")
_LONGEST_WORD = 40


class Hint(IntEnum):
    """How strongly a column's name suggests the arm."""

    OTHER = 0
    """It names something else, such as "Prior treatment" or "Treatment guess"."""
    NONE = 1
    POSSIBLE = 2
    """It has a word for the arm among others, as "Treatment at day 1" has."""
    LIKELY = 3
    """It may be the arm or something else, such as "Group" or "Study drug"."""
    PLAIN = 4
    """It can hardly be anything else, such as "Treatment arm (A/B)"."""


def is_named_like_an_arm(column: str) -> bool:
    """Say whether a column's name suggests the arm.

    This holds for CDISC's names (ARM, ACTARMCD, TRT01PN, TRTA) and for plain ones (treatment_group, allocation).
    A plan that reads such a column is refused, so a wider rule here would refuse plans that are in use.
    """
    return _ARM_NAMES.fullmatch(re.sub(r"[\W_]", "", column.casefold())) is not None


def hint_in(column: str) -> Hint:
    """Say how strongly the words of a column's name suggest the arm. The values must then bear it out."""
    # "Group (1 = left, 2 = right)" is named by what stands before its legend.
    name = re.sub(r"(?<=\S)\s*[(\[][^()\[\]]*[=/][^()\[\]]*[)\]]", "", column)
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    if any(map(_OTHER.fullmatch, words)):
        return Hint.OTHER
    if any(map(_BESIDE.fullmatch, words)):
        return Hint.NONE
    words = [word for word in words if len(word) > 1]
    known = [word for word in words if len(word) <= _LONGEST_WORD and _VOCABULARY.fullmatch(word)]
    if not known:
        return Hint.NONE
    arm, chance, assigned, given, tested, group, thing, own = (
        any(re.search(kind, word) for word in known)
        for kind in (_ARM, _CHANCE, _ASSIGNED, _GIVEN, _TESTED, _GROUP, _THING, _OWN)
    )
    if len(known) < len(words) or _DONE.fullmatch("".join(words)):
        return Hint.POSSIBLE if arm or chance or assigned or given or tested else Hint.NONE
    is_by_chance = (chance or assigned) and (given or group or tested or (chance and (thing or assigned)))
    if arm or tested or is_by_chance or (group and (given or own)):
        return Hint.PLAIN
    if group or chance or assigned or given or (own and thing):
        return Hint.LIKELY
    return Hint.POSSIBLE if thing else Hint.NONE
