"""The first page says what the ledger has decided, and no more."""

import pytest

from app.reports.sections.cautions import cautions
from tests.ledger.scored_trial import Held, plan, rule, scores
from tests.reports.histories import CHAINS, ending
from tests.support import diagnostic
from tests.support.reviews import Reviewed, counts, plan_with

STRONG, WEAK = diagnostic.right((195, 210), (220, 315)), diagnostic.right((290, 360), (380, 540))
BELIEF = {"type": "bayesian", "endpoint": "primary", "success": 0.99}


def verdicts(review):
    return [block for block in review.closed_document.sections[0].blocks if block.type == "verdict"]


def said(verdict):
    return " ".join([verdict.headline, *verdict.sentences])


@pytest.mark.parametrize(
    ("name", "place", "tone", "words"),
    [
        ("short today", 0, "notice", "the efficacy bound was crossed at “Review 1”, in favour of Treatment, and that"),
        ("shown and settled", 0, "good", "crossed at “Review 1”, in favour of Treatment, and that stands"),
        ("failed and settled", 0, "notice", "the efficacy bound was not crossed at its last look, “Review 1”"),
        ("only harm", 0, "plain", "the harm bound is −1.645. Efficacy is not tested, because “Review 1” counted as"),
        ("overrun", 0, "notice", "where z was 3.100 and the efficacy bound 2.963"),
        ("overrun", 0, "notice", "z is 2.800; the efficacy bound is 2.963. With all the data, z is short"),
        ("overrun", 0, "notice", "(median-unbiased; 95% interval 0.116 to 0.647; repeated interval −0.0226 to 0.785)"),
        ("overrun after futility", 0, "notice", "but that cannot change the verdict at the stop"),
        ("after a stop", 0, "plain", "spends only the alpha that is due at its information"),
        ("unfunded", 1, "plain", "z is past an efficacy bound that does not count yet"),
        ("own last look", 1, "plain", "Second: the efficacy bound is not crossed at its last look"),
        ("alpha reaches an earlier z", 1, "notice", "its z of 2.500 at “Review 1” crosses that look's bound of 2.157"),
        ("no look today", 1, "good", "“Second” has no look today. Alpha has now passed to it."),
        ("weighted", 1, "notice", "so this test is weighted"),
        ("short and weighted", 0, "plain", "must pass both the weighted and the ordinary test. The ordinary z is"),
        ("turned", 0, "good", "It starts afresh, at one-sided 0.0235"),
        ("turned", 1, "plain", "Score (retired): it was shown at “Review 1”"),
        ("copied", 1, "good", "This rule is a copy of the rule “primary”"),
        ("clerical", 0, "good", "clerical, so its earlier looks still count: The column was renamed."),
        ("assumed", 0, "notice", "There is no record of “Review 1”."),
        ("corrected", 0, "notice", "That is a second test"),
        ("past binding futility", 1, "notice", "2 of 2 steps are shown The caution above on “Score” applies here too."),
    ],
)
def test_each_kind_of_history_has_its_verdict(name, place, tone, words):
    verdict = verdicts(ending(name))[place]
    assert (words in said(verdict), verdict.tone) == (True, tone), said(verdict)


@pytest.mark.parametrize("name", CHAINS)
def test_no_caution_is_given_twice_and_a_verdict_with_one_is_not_green(name):
    review = ending(name)
    page = " ".join(map(said, verdicts(review)))
    for test in review.state.drawn_on:
        for sentence in filter(None, review.cautions(test).split(". ")):
            assert page.count(sentence) <= 1
    assert review.cautions() == "" or verdicts(review)[0].tone != "good"


@pytest.mark.parametrize("name", ["short today", "shown and settled", "overrun", "no look today"])
def test_nothing_denies_a_rejection(name):
    text = ending(name).text
    assert not [words for words in ("not shown", "Not shown", "cannot be judged", "no bound is") if words in text]


@pytest.mark.parametrize("name", ["overrun", "overrun after futility", "after a stop"])
def test_the_end_after_a_stop_does_not_spend_all_the_alpha(name):
    assert "all the alpha" not in ending(name).text


def test_a_check_on_later_data_neither_confirms_nor_undoes_an_earlier_verdict():
    text = ending("short today").text
    assert "benefit is shown by the result of “Review 1”, and that stands" in text
    assert "z 3.500 at “Review 1”, needed 2.963" in text
    assert "the conclusion stands" not in text


def test_a_rule_with_no_look_today_still_has_its_verdict():
    early = plan(rule(looks={"Review 1": 200}))
    final = Held(early, scores(400, 0), 2, Held(early, scores(200, 3), 1))
    assert "was crossed at “Review 1”, in favour of Treatment, and that stands" in final.verdict.headline


def test_two_rules_with_one_label_are_told_apart():
    assert [each.headline.split(":")[0] for each in verdicts(ending("copied"))[:2]] == [
        "Score [primary]",
        "Score [again]",
    ]


def test_z_is_followed_only_within_one_hypothesis():
    assert "z has gone from 1.000 to 2.500" in ending("clerical").text
    assert "z has gone from" not in ending("turned").text


def test_the_cautions_for_a_terminal_do_not_depend_on_a_result():
    def after(z):
        final = Held(plan(rule("w")), scores(400, z, z), 2, Held(plan(), scores(200, z), 1))
        return cautions(final.plan, final.results)

    assert after(4) == after(0) != []


def test_a_bayesian_success_stands():
    belief = plan_with(rules={"belief": BELIEF})
    first = Reviewed(belief, counts((5, 50), (25, 50)))
    [verdict, *_] = verdicts(Reviewed(belief, counts((38, 100), (40, 100)), number=2, after=first))
    assert "the success threshold was crossed at “Review 1”" in verdict.headline
    assert (verdict.tone, "a success once declared stands" in said(verdict)) == ("notice", True)


def test_a_bayesian_rule_says_why_success_is_not_tested():
    belief = plan_with(sizes=(100, 200, 300), rules={"belief": BELIEF})
    first = Reviewed(belief, counts((20, 50), (22, 50)))
    [verdict, *_] = verdicts(Reviewed(belief, counts((5, 45), (25, 45)), number=2, after=first))
    assert "Success is not tested, because this review has no more" in said(verdict)
    assert verdict.tone == "notice"


def test_no_size_is_proposed_for_an_endpoint_that_has_had_its_last_test():
    sized = plan(others={"size": {"type": "blinded-reestimation", "endpoint": "y", "maximum": 2000}})
    text = Held(sized, scores(400, 1, sd=2), 1).text
    assert "no new size is proposed" in text
    assert "the size stays" not in text


def test_a_pair_that_was_shown_stays_shown():
    section = diagnostic.section_with()
    final = diagnostic.Reviewed(section, WEAK, number=3, after=diagnostic.Reviewed(section, STRONG, number=2))
    [verdict] = final.verdicts
    assert (verdict.headline, verdict.tone) == ("At the end, the primary pair is shown", "notice")
    assert "Shown at “Review 2”" in final.report()
    assert "Not both crossed" not in final.report()


def test_a_diagnostic_overrun_stands_beside_the_verdict_at_the_stop():
    section = diagnostic.section_with()
    stop = diagnostic.Reviewed(section, STRONG, number=2)
    final = diagnostic.Reviewed(section, STRONG + diagnostic.right((13, 14), (14, 21)), number=3, after=stop)
    assert final.text.startswith("After the early stop, the primary pair is shown")
    assert "The verdict is that of “Review 2”, where sensitivity had z = 4.658" in final.text
    assert "With all the data: Sensitivity is 208/224" in final.text
