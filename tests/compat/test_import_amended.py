"""What is imported from the first release when the plan has changed, or when that release had lost part of the past."""

import pytest
from pytest import approx
from scipy.stats import multivariate_normal, norm

from app.analysis.history.carried import ledger_before
from app.cli.analyze import analyze
from app.compat.old_results.importing import import_results
from app.ledger.cautions.gathering import cautions_on
from app.ledger.folding import Ledger
from tests.compat.old_chains import (
    CHAINS,
    ENDPOINTS,
    OF,
    POCOCK,
    STEP,
    cutoff_at,
    files_of,
    futility,
    held_by_this_code,
    hold,
    loaded,
    order,
    plan,
    rule,
    version_of,
)
from tests.compat.old_fixtures import imported_whole, old_results

TOLD = ["the last results", "their plan too", "every result"]
SPENT_BY_HALF = 2 * norm.sf(norm.isf(0.0125) / 0.5**0.5)


def going_on(name, place, told="the last results", text=None):
    """Hold a review with this code on the first release's results, and return the ledger's state."""
    chain, options = CHAINS[name], {}
    if told == "their plan too":
        options = {"earlier_plans": [loaded(chain.plan_at(place - 1))]}
    elif told == "every result":
        options = {"past": imported_whole(name, place)}
    return state_of(hold(chain, place, old_results(name)[place - 1], text=text, version=version_of(name), **options))


def state_of(results):
    return Ledger(tuple(results.ledger)).state


def bounds(state, test="primary"):
    return [look.used.efficacy_z for look in state.drawn_on[test].looks]


def error_of(account):
    """The chance of crossing with no effect, by scipy alone."""
    sizes, upper = zip(*((look.information, look.used.efficacy_z) for look in account.looks), strict=True)
    correlation = [[(min(one, other) / max(one, other)) ** 0.5 for other in sizes] for one in sizes]
    return 1 - multivariate_normal(cov=correlation, seed=1).cdf(upper)


@pytest.mark.parametrize("told", TOLD)
@pytest.mark.parametrize(
    ("name", "place", "test"),
    [("turned", 2, "primary"), ("renamed", 2, "main"), ("copied", 2, "copy"), ("made-binding", 2, "primary")],
)
def test_an_amendment_at_the_upgrade_is_judged_as_any_other(name, place, test, told):
    state = going_on(name, place, told)
    assert bounds(state, test) == approx(bounds(state_of(held_by_this_code(name)[place]), test))
    assert cautions_on(state, test) == []


@pytest.mark.parametrize("told", TOLD)
@pytest.mark.parametrize("name", ["turned", "renamed", "made-binding", "held-resized"])
def test_later_bounds_make_up_for_what_the_first_release_overspent(name, told):
    state = going_on(name, len(CHAINS[name].reviews) - 1, told)
    [account] = state.drawn_on.values()
    assert cautions_on(state, account.test.name) == []
    if name == "made-binding":
        assert [look.is_binding for look in account.looks] == [False, False, True, True]
    else:
        assert sum(map(error_of, [account, *state.retired])) == approx(0.025, abs=5e-5)


def test_each_look_whose_z_was_dropped_is_a_former_hypothesis():
    state = going_on("turned", 3)
    assert [[look.z for look in account.looks] for account in state.retired] == [[None], [None]]
    spent = sum(norm.sf(account.looks[0].used.efficacy_z) for account in state.retired)
    assert state.level(state.drawn_on["primary"]).held == approx(0.025 - spent, abs=1e-9)


def test_a_held_look_has_the_bound_of_the_size_then_planned():
    assert old_results("held-resized")[0].closed.trails["primary"].looks[0].used.efficacy_z > 2.15
    # Pocock's spending function at 240 of 400: qnorm(1 - 0.025 * log(1 + (exp(1) - 1) * 0.6))
    assert bounds(going_on("held-resized", 1))[0] == approx(2.1035, abs=1e-4)


@pytest.mark.parametrize(("was_binding", "name"), [(True, "binding"), (False, "made-binding")])
def test_a_stand_in_makes_futility_bind_only_if_it_gives_the_bounds_that_were_used(was_binding, name):
    ledger = import_results(old_results(name)[1:2], [loaded(futility(binding=True))], plan_sha256="another")
    assert [look.is_binding for look in ledger.state.drawn_on["primary"].looks] == [was_binding] * 2


def test_a_stand_in_cannot_raise_the_level_or_change_the_past():
    state = going_on("plain", 2, text=plan({"primary": rule(efficacy=POCOCK, alpha=0.1, sides=2)}))
    *past, today = state.drawn_on["primary"].looks
    assert [(look.alpha, look.sides, look.rule.method) for look in past] == [(0.025, 1, OF["method"])] * 2
    assert (today.alpha, today.sides) == (approx(0.025), 2)


def test_a_rule_that_no_plan_at_hand_gives_is_fitted_and_matters_only_where_alpha_is_shared():
    alone, ordered = (going_on("two-sided", 2, text=plan(**each)) for each in ({}, {"analyses": order(STEP)}))
    assert [(look.alpha, look.sides) for look in alone.drawn_on["primary"].looks[:2]] == [(0.025, 2)] * 2
    assert cautions_on(alone, "primary") == []
    assert "is not one that this plan gives" in cautions_on(ordered, "primary")[0]


def test_a_dropped_rule_is_still_charged():
    state = going_on("plain", 2, text=plan({"other": rule("w")}))
    assert state.level(state.drawn_on["other"]).held == approx(0.025 - SPENT_BY_HALF, abs=1e-5)


def test_a_rule_that_is_added_gets_no_fresh_alpha():
    state = going_on("plain", 2, text=plan({"primary": rule(), "other": rule("w")}))
    assert [state.level(account).most for account in state.drawn_on.values()] == [0.025, 0]


def test_a_family_can_be_stated_at_the_upgrade():
    families = {"both": {"alpha": 0.025, "holm": ["primary", "other"]}}
    text = plan({"primary": rule(), "other": rule("w")}, families=families)
    alone, told = (going_on("plain", 2, told, text) for told in TOLD[:2])
    assert [bounds(alone, test) for test in alone.drawn_on] == [approx(bounds(told, test)) for test in told.drawn_on]


@pytest.mark.parametrize(("better", "kept"), [("higher", 3), ("lower", 1)])
def test_a_clerical_change_keeps_the_looks_unless_it_turns_the_question(better, kept):
    endpoints = ENDPOINTS | {"y": {"label": "Score", "type": "continuous", "column": "w", "better": better}}
    state = going_on("plain", 2, text=plan(endpoints=endpoints, clerical={"y": "The column was renamed."}))
    assert len(bounds(state)) == kept


def test_a_definition_that_may_have_changed_draws_a_caution_that_the_earlier_plan_settles():
    [caution] = cautions_on(going_on("redefined", 2), "primary")
    assert "`--earlier-plan`" in caution
    told = going_on("redefined", 2, "their plan too")
    assert (cautions_on(told, "primary"), len(told.retired)) == ([], 1)
    [later] = cautions_on(going_on("redefined", 3), "primary")
    assert "running the earlier reviews again" in later


def test_an_amendment_draws_no_caution_where_the_results_show_the_whole_definition():
    assert cautions_on(going_on("plain", 2, text=plan().replace("Score", "Pain")), "primary") == []


@pytest.mark.parametrize("told", TOLD)
def test_a_pair_with_a_higher_goal_is_a_new_hypothesis(told):
    state = going_on("higher-goal", 2, told)
    assert [{look.number for look in each.looks} for each in (*state.retired, state.drawn_on["A"])] == [{1}, {2, 3}]


@pytest.mark.parametrize("place", [1, 2])
def test_looks_that_the_first_release_forgot_to_assume_spend_their_alpha(place):
    state = going_on("forgotten", place)
    assert state.drawn_on["primary"].looks[0].source == "assumed"
    assert "There is no record of “Review 1”" in cautions_on(state, "primary")[0]


@pytest.mark.parametrize(("place", "told", "is_lost"), [(1, TOLD[0], False), (2, TOLD[0], True), (2, TOLD[2], False)])
def test_a_step_that_was_decided_is_not_tested_again(place, told, is_lost):
    state, step = going_on("step-decided", place, told), "testing order 1, step 2"
    assert [look.review for look in state.drawn_on[step].looks] == ["Review 1"]
    assert state.drawn_on[step].rejection is None
    assert ["was decided at “Review 1”" in each for each in cautions_on(state, step)] == ([True] if is_lost else [])


def test_a_comparison_on_stopping_is_allowed_for_by_the_next():
    expected = bounds(state_of(held_by_this_code("stopping-twice")[3]))
    assert bounds(going_on("stopping-twice", 3, "every result")) == approx(expected)
    [caution] = cautions_on(going_on("stopping-twice", 3), "primary")
    assert "kept no record of its size or bound" in caution


@pytest.mark.parametrize(
    ("name", "said"), [("same-count", "took the place of “Unscheduled review”"), ("copied", "also tested this")]
)
def test_a_second_chance_that_the_first_release_gave_draws_a_caution(name, said):
    [caution] = cautions_on(going_on(name, 3, "every result"), "primary")
    assert said in caution


@pytest.mark.parametrize("name", ["same-data", "crossed", "bayesian", "weighted-zone", "diagnostic", "restart"])
def test_a_correction_of_old_results_gives_the_review_as_this_code_holds_it(name):
    chain = CHAINS[name]
    place = 2 if name == "same-data" else len(chain.reviews) - 1
    previous, corrected = old_results(name)[place - 1 : place + 1]
    assert ledger_before(previous, corrected, loaded(chain.plan)).events[-1].type == "review-superseded"
    state, expected = state_of(hold(chain, place, previous, corrected=corrected)), held_by_this_code(name)[place]
    for test, account in state_of(expected).drawn_on.items():
        assert bounds(state, test) == approx([look.used.efficacy_z for look in account.looks])
        assert (state.drawn_on[test].rejection, cautions_on(state, test)) == (
            account.rejection,
            cautions_on(state_of(expected), test),
        )


@pytest.mark.parametrize("gives_plan", [False, True])
def test_the_command_goes_on_from_old_results_and_says_what_would_settle_its_doubt(tmp_path, gives_plan):
    chain = CHAINS["redefined"]
    texts = {
        "old.json": chain.plan,
        "new.json": chain.plan_at(2),
        "results.json": old_results("redefined")[1].model_dump_json(),
    }
    for name, content in (
        {name: text.encode() for name, text in texts.items()}
        | {each.name: each.content for each in files_of(chain, 300)}
    ).items():
        (tmp_path / name).write_bytes(content)
    analyze(
        plan_file=tmp_path / "new.json",
        files=sorted(tmp_path.glob("*.csv")),
        out=tmp_path / "out",
        cutoff=cutoff_at(300),
        review=3,
        previous=tmp_path / "results.json",
        accepted=False,
        if_stopping=False,
        earlier_plans=[tmp_path / "old.json"] if gives_plan else [],
    )
    report = (tmp_path / "out" / "closed.html").read_text(encoding="utf-8")
    assert ("--earlier-plan" in report, "2.370" in report) == (not gives_plan, gives_plan)
