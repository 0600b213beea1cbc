"""The scripts are run by R itself, all in one process, since loading rpact takes longer than most of them."""

import os
import re
import shutil
import subprocess

import pytest

from app.reports.r_script import r_script
from app.synthetic.examples import example_names
from tests.reports import r_cases
from tests.support.results import results_of
from tests.support.reviews import counts, plan_with

AWKWARD = '"); stop("ran"); ("\\ %s %d `x` {y} # Sjögren 試験'
# Compiling each script's functions would take longer than running them.
RUNNER = """
invisible(compiler::enableJIT(0))
for (file in commandArgs(TRUE)) {
  cat("\\f")
  tryCatch(source(file, local = new.env()), error = function(e) cat("Error:", conditionMessage(e)),
    warning = function(w) cat("Warning:", conditionMessage(w)))
}
"""
AGREES = "R agrees with Interlock on all that was checked."


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    if not shutil.which("Rscript"):
        pytest.skip("Rscript is not installed")
    scripts = {name: r_script(*review) for name, review in r_cases.reviews()}
    plan, results = r_cases.of_looks({}, (55,), title=AWKWARD)
    scripts["awkward"] = r_script(plan, results)
    scripts["wrong count"] = scripts["awkward"].replace("events = c(20, 13)", "events = c(20, 14)")
    scripts["wrong alpha"] = scripts["awkward"].replace("alpha = 0.025", "alpha = 0.0251")
    scripts["wrong share"] = scripts["history: own last look"].replace("weights = c(0.8, 0.2)", "weights = c(0.7, 0.3)")
    folder = tmp_path_factory.mktemp("r")
    for number, text in enumerate([RUNNER, *scripts.values()]):
        (folder / f"{number}.R").write_text(text, encoding="ascii")
    command = ["Rscript", *(f"{number}.R" for number in range(len(scripts) + 1))]
    run = subprocess.run(command, cwd=folder, env=os.environ | {"LC_ALL": "C.UTF-8"}, capture_output=True, check=True)
    if b"rpact is not installed" in run.stdout:
        pytest.skip("the R package rpact is not installed")
    return dict(zip(scripts, (" ".join(each.split()) for each in run.stdout.decode().split("\f")[1:]), strict=True))


def test_r_agrees_on_every_example_and_kind_of_endpoint_and_rule(printed):
    assert set(example_names()) <= set(printed)
    others = {name: text for name, text in printed.items() if not text.endswith(AGREES)}
    assert set(others) == {"numeric covariate", "wrong count", "wrong alpha", "wrong share"}, others
    assert not [name for name, text in printed.items() if "rpact refuses" in text]


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("difference score []", r"z Interlock \S+ rpact \S+ agrees"),
        ("welch", r"z Interlock \S+ rpact \S+ agrees"),
        ("log-rank", r"z Interlock \S+ survival \S+ agrees"),
        ("overrun", r"Review 2, at 340 of 300: .* efficacy bound Interlock \S+ rpact \S+ agrees"),
        ("binding", r"futility bound Interlock \S+ rpact \S+ agrees.*base R alone checks the futility bound"),
        ("shapes", r"futility bound Interlock \S+ rpact \S+ agrees"),
        ("haybittle-peto and harm", r"harm bound Interlock \S+ rpact \S+ agrees"),
        ("close looks", r"base R 2\.012079 agrees rpact is not used: it is inaccurate for close looks"),
        ("bayesian", r"probability of benefit Interlock \S+ base R \S+ agrees rpact has no Bayesian methods"),
        ("diagnostic increase", r"size Interlock \d+(00|25|50|75) base R \d+ agrees"),
        ("diagnostic final", r"weighted z Interlock \S+ base R \S+ agrees"),
        ("amended", r"NOT CHECKED: These bounds were not solved under today's design.*Review 2.*rpact \S+ agrees"),
        ("history: alpha passes", r"alpha of second Interlock 0.025 base R 0.025 agrees"),
        ("history: alpha passes", r"Review 1, solved again at one-sided 0.025: .* rpact 2.156999 agrees"),
        ("history: no look today", r"'second', which has no look at this review .* base R 1.959964 agrees"),
        ("history: overrun", r"efficacy bound, as at the stop Interlock 2.962588 base R 2.962588 agrees"),
        ("history: stated bounds and harm", r"Review 2, at 220 of 400: .*harm bound Interlock \S+ base R \S+ agrees"),
        ("history: only harm", r"Review 2, at 420 of 400: .*harm bound"),
        ("history: weighted", r"'second'.* weighted z Interlock \S+ base R \S+ agrees"),
        ("history: short and weighted", r"lower of weighted and ordinary z Interlock 1.9 base R 1.9 agrees"),
        ("history: turned", r"NOT CHECKED: The alpha of 'primary' follows from .* rpact 1.98\d+ agrees"),
        ("wrong share", r"alpha of primary Interlock 0.02 base R 0.0175 DIFFERS"),
        ("numeric covariate", r"NOT CHECKED: z = \S+ needs each subject's data.*Nothing was checked\.$"),
        ("wrong count", r"z Interlock \S+ base R \S+ DIFFERS.*Error: R and Interlock differ"),
        ("wrong alpha", r"base R \S+ DIFFERS .* rpact \S+ DIFFERS.*Error: R and Interlock differ"),
    ],
)
def test_the_script_says_what_checked_each_figure(printed, name, pattern):
    assert re.search(pattern, printed[name])


def test_little_goes_unchecked(printed):
    unchecked = {name for name, text in printed.items() if "NOT CHECKED" in text}
    with_steps = {"past binding futility", "made binding"}
    amended = {"made two-sided", "turned", "weights moved"}
    histories = {f"history: {name}" for name in (*with_steps, *amended, "shown and settled", "failed and settled")}
    # The test of harm-monitoring is multiply imputed, which needs each subject's data, as a numeric covariate does.
    assert unchecked == {"amended", "numeric covariate", "harm-monitoring", "diagnostic-accuracy", *histories}


def test_a_plan_s_text_is_printed_and_never_run(printed):
    assert printed["awkward"].startswith(f"{AWKWARD}: Review 1")


def test_under_a_mask_the_script_is_the_same_whichever_arm_is_a():
    reviews = [{"name": "Safety", "subjects": 100, "masked": True, "tests": "safety"}, {"name": "End", "subjects": 200}]
    rule = {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary"}]}
    plan = plan_with(reviews=reviews, rules={"safety": rule})
    one = r_script(plan, results_of(plan, counts((9, 50), (12, 51)), control_is_a=False))
    other = r_script(plan, results_of(plan, counts((12, 51), (9, 50)), control_is_a=True))
    assert one == other
    assert "Arm A against Arm B" in one
    assert "Treatment" not in one
