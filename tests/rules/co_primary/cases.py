"""The sections and the subjects that the tests of co-primary and restart rules share."""

from functools import cache

from pytest import approx

from tests.support.diagnostic import ZONE, Reviewed, right, scored, section_with, table_of

THREE_LOOKS = approx([4.612728, 2.712576, 1.978450], abs=1e-4)  # t = c(200, 525, 900) / 900
EARLY = right((70, 80), (80, 120))
STRONG, WEAK = right((195, 210), (220, 315)), right((170, 210), (220, 315))
TOO_HIGH = scored({0.9: 60, 0.4: 10, 0.1: 10}, {0.1: 115, 0.9: 5})
FIRST_LOOK = section_with(auc_futility_below=0.75, threshold_change={}, promising_zone=ZONE)
ORDERED = section_with(pairs="ABCD", early_stop_needs=3, promising_zone=ZONE)
LATER = scored({0.9: 90, 0.4: 22, 0.1: 18}, {0.1: 180, 0.4: 15})
UNSCHEDULED = {"number": None, "name": "Unscheduled"}


@cache
def first_review(section):
    return Reviewed(section, table_of(**{each.name: EARLY for each in section.endpoints}))


def second_review(section, table):
    return Reviewed(section, table, number=2, after=first_review(section))
