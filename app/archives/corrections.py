"""What each version of Interlock corrected, where that can change a result which an earlier version stored.

`interlock verify` prints these beside any such difference. docs/guides/operations.md repeats them, as a test holds.
"""

import re

CORRECTIONS: dict[str, tuple[str, ...]] = {
    "0.2.0": (
        "A final analysis after an early stop is read against the bounds used at the stop, and has a repeated interval "
        "from them and an adjusted estimate. It was taken for a trial that went on.",
        "After an accepted stop, an unscheduled review tests only harm, and a Bayesian rule keeps the threshold and "
        "the verdict of the stop. A rule that had crossed nothing spends only the alpha that is due at its "
        "information.",
        "A hypothesis that has been rejected stays rejected, whatever a later z or probability is.",
        "A step of a testing order with no rule of its own is tested once, at a bound that allows for the earlier "
        "looks. It was tested at the full level, and sometimes twice. Until then it has no bound, where it was "
        "shown the ordinary one.",
        "A rule or a diagnostic pair is not rejected until its testing order has reached it. Its earlier crossings "
        "then count.",
        "No supporting analysis claims a benefit that its rule did not show.",
        "A look that was held elsewhere keeps the bounds of the size then planned. It was redrawn for a later size.",
        "Looks that had to be assumed are remembered, even if the first review that was analysed tested no efficacy.",
        "A review takes the place of an earlier look only if it has the very same data. The same count was enough.",
        "A hypothesis that an amendment adds or changes gets only the alpha that is unspent, with no correlation "
        "assumed, and none of the earlier z values. A change to a derivation, a filter or an arm is such a change.",
        "A rule that is renamed or copied keeps its looks. It started again with all its alpha.",
        "A diagnostic trial keeps the final test that its promising zone fixed if an amendment makes the increase, or "
        "if the trial grows with no acceptance on record.",
        "A futility bound that did not bind when it was used gives no alpha back after an amendment, and nor does a "
        "binding one that the trial went on past.",
        "A past harm bound stays as it was used when an amendment makes its rule two-sided.",
        "Harm is tested whenever it is due: also after a promising zone, at full information and with no new "
        "information.",
        "A look that tested harm alone no longer keeps a final analysis on the same information from its verdict.",
        "After a promising zone every other boundaries rule is weighted too, and a weighted final analysis that is "
        "well short of its size must also pass the ordinary test.",
        "No larger size is proposed once all the alpha has been spent.",
        "A Bayesian rule does not test for success again unless there is more information, or it is the final analysis "
        "on the very same data.",
        "A second comparison after a recommendation to stop allows for the first one as it was made.",
        "A time that the plan derives from dates is cut at the cut-off by its own dates. It was taken to run from "
        "enrolment and to count its first day. So an event after the cut-off could count, and follow-up could be cut "
        "too late or too early.",
        "A subject whose date of enrolment is picked from another table's rows, and is after the cut-off, is left out. "
        "They were counted as enrolled, with no date.",
        "A time that is cut at the cut-off ties with an event on that day. Its last digit could leave the subject "
        "out of those at risk on that day.",
        "Where a time in a file does not say how its days are counted, and that decides whether an event came by the "
        "cut-off, there is a finding.",
        "Where information is 1 / SE², a final analysis with new data but no more information than the last look is "
        "tested, with the alpha that is left. It had no verdict.",
        "Where information is 1 / SE² and the rule has a spending time, an interim look that passes the maximum "
        "raises it, and the rule goes on. Its bounds for efficacy, futility and harm are those of an interim look. It "
        "was taken for the last, and spent all the alpha.",
        "Where information is 1 / SE², a final analysis that has the planned subjects or events is not taken to have "
        "ended early, however short of information it is.",
        "Where several rules propose a size at one review, the largest stands. The last to be listed did.",
        "Wald's test of a difference in rates has a caution where an arm has under five subjects with the event, or "
        "without it.",
        "A comparison has a caution where one arm's subjects enrolled later than the other's.",
        "A rule with its own `maximum`, whose events or population the reviews do not count, has its looks planned at "
        "the reviews' fractions. They were the reviews' sizes over that maximum, which moved its projected bounds and "
        "its bounds for futility.",
        "A predictive probability in another population than the reviews count looks ahead to that population's share "
        "of the final size. It took the whole size.",
        "An imputation model with over 150 columns, as with many sites, draws other numbers from the same seed. Their "
        "distribution is the same.",
        "Deaths are given by arm at every closed review, unless the plan has `conduct.withhold_deaths`. They were "
        "pooled and unlisted where an endpoint that the review did not show was about death, and the disposition then "
        "lacked deaths and completions.",
        "A plan with no column for deaths takes them from any endpoint, severity or reason for stopping that means "
        "death. They were not counted, or only from fatal events.",
        "Bilirubin of exactly twice its upper limit counts as raised, and towards a possible Hy's law case. The rows "
        "are renamed to say so.",
        "In a table of counts that is not of adverse events, a blank last term is “Missing or pending”. It was “Not "
        "coded”.",
        "A review of safety alone withholds a population that reads an efficacy outcome, and any analysis in it. It "
        "counted the responders by arm.",
        "A masked review withholds every analysis of a dose or a deviation. One was shown if the open report read "
        "that column.",
        "A masked review withholds subgroups and comparisons that use an endpoint's margin or a rule's prior. They "
        "took A for the treatment, whichever arm it was.",
        "A masked review lists no subjects after an unmasked one that was held elsewhere or is assumed, and warns that "
        "the mask may not hold. It listed them by letter.",
        "A masked review withholds a population, a baseline characteristic or a derived column that reads a dose or a "
        "deviation. It gave them by letter.",
        "A masked review lists no subjects if an earlier version of the plan counted by arm between reviews, or had "
        "arms of unequal size, and warns that the mask may not hold. It listed them by letter.",
        "A database's code for a missing value, such as -99 among weights, is missing. It counted as a number or a "
        "category. A date with no year, or of 1 January 1900, is missing too, and more forms of date, grade and code "
        "are read.",
        "A laboratory result such as <30 lies past its limit, and is left out if it could be either normal or not. It "
        "counted as the limit itself.",
        "A row of adverse events that records no event is left out. It counted as an event that is not coded. A term "
        "under several organ classes counts under its commonest.",
        "In a REDCap export, a subject's field is read from the event that has it. It was blank unless that was the "
        "row which `subjects.where` picked.",
        "A check of the prevalence waits for a later count if only a few subjects were read since the last check. "
        "The two counts gave away those subjects' labels.",
        "There are findings for repeated events, events after death, empty tables, unknown codes in a flag of 1 and 0, "
        "and numbers that look like codes. More findings are marked for the first page.",
        "A value that is labelled as missing is missing. There are findings for codes that are labelled with "
        "another number, inactive rows, blank seriousness, unknown severity, lost laboratory results and "
        "undated copies of an event.",
        "There is a finding for a death, completion or discontinuation with no date, if the last contact is after the "
        "cut-off. The open report leaves out a site that is closed data, and what reads CDISC's columns for death, "
        "disposition or exposure.",
        "A diagnostic trial that stops, where a larger size with a weighted test was proposed, spends only the alpha "
        "that is due. It spent all of it.",
        "A check of missing readings goes by the weighted test where the pair's own test is weighted, and does not "
        "judge a pair that only an earlier result showed. It set the ordinary z against the bounds.",
        "The type I error that a promising zone's report states allows for every earlier look. It left out those "
        "before the last interim review.",
        "A subject who has discontinued or completed, and has no last dose, is on treatment no later than the date of"
        " that, and has a finding. Treatment ran on to the last contact.",
        "An adverse event that begins after the last contact extends the time on treatment and at risk, as a contact "
        "would. Rates counted the event without that time.",
        "After an amendment, the repeated p solves each look by the rule that it had in its day, and is not estimable "
        "if no one level gives the bounds in use. It used the amended rule for every look.",
        "A first or last date that is derived from a subject's rows is kept where a partial date leaves open which "
        "row it comes from. It was blank.",
        "The summaries of earlier looks in the results (`trails`, `diagnostic_memory`, `bayesian_crossings` and "
        "`last_review`) are drawn from the ledger, and follow the corrections above.",
    ),
}


def corrections_since(version: str) -> dict[str, tuple[str, ...]]:
    """Return the corrections of each later version, oldest first."""
    later = sorted((each for each in CORRECTIONS if is_before(version, each)), key=_numbers)
    return {each: CORRECTIONS[each] for each in later}


def is_before(version: str, other: str) -> bool:
    """Say whether one version of Interlock is earlier than another.

    What is not a version's number comes before nothing, so that it can excuse no difference.
    """
    return () < _numbers(version) < _numbers(other)


def _numbers(version: str) -> tuple[int, ...]:
    found = re.fullmatch(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})", version)
    return tuple(map(int, found.groups())) if found else ()
