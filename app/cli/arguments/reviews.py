"""The commands that run a review without a server."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from app.cli.arguments.kinds import Command, day, tests, whole


def declare(command: Command) -> None:
    example = command("example", "example.example", "write an example's plan and synthetic data")
    example.add_argument("name", metavar="NAME", help="the example's name")
    example.add_argument("folder", type=Path, metavar="DIR", help="where plan.yaml and data/ are written")
    example.add_argument(
        "--subjects", type=whole(1, 2_000_000), metavar="N", help="how many (default: those of the first review)"
    )
    example.add_argument("--seed", type=whole(0, 2**63), metavar="N", help="draw other synthetic data")
    example.add_argument("--amended", action="store_true", help="randomise as the example's amendment.yaml says")

    recipe = command("recipe", "recipe.recipe", "print a short plan after a real trial's, or list them")
    recipe.add_argument("name", nargs="?", metavar="NAME", help="without it, the recipes are listed")

    analyze = command("analyze", "analyze.analyze", "run one review without a server")
    analyze.add_argument("plan_file", type=Path, metavar="PLAN", help="the plan's file")
    analyze.add_argument("files", type=Path, nargs="+", metavar="FILE", help="the tables, and the key if it is apart")
    analyze.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="where the reports and results.json are written"
    )
    analyze.add_argument(
        "--also",
        type=_formats,
        action="extend",
        default=[],
        metavar="FORMAT[,FORMAT]",
        help="write the reports in these too: docx (Word), pptx (slides), xlsx (the tables)",
    )
    analyze.add_argument("--listings", action="store_true", help="write the full listings too, as CSV files in a ZIP")
    analyze.add_argument(
        "--mask", type=Path, metavar="FILE", help="a mask.txt that says which arm is A (default: drawn from the key)"
    )
    analyze.add_argument(
        "--cutoff", type=day, metavar="DATE", help="the data cut-off (default: the subject table's latest date)"
    )
    analyze.add_argument(
        "--review",
        type=whole(1, 99),
        metavar="N",
        help="which of the plan's reviews (default: the nearest to the data's size)",
    )
    analyze.add_argument("--routine", action="store_true", help="hold the plan's next review by the calendar")
    analyze.add_argument("--previous", type=Path, metavar="FILE", help="the results.json of the review before")
    analyze.add_argument("--accepted", action="store_true", help="what the review before proposed has been accepted")
    analyze.add_argument("--if-stopping", action="store_true", help="the review before led to a recommendation to stop")
    analyze.add_argument(
        "--unscheduled",
        type=tests,
        action="extend",
        metavar="TEST[,TEST]",
        help="hold an unscheduled review of efficacy, futility, harm, safety or untested-efficacy",
    )
    analyze.add_argument(
        "--earlier-plan",
        dest="earlier_plans",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="a version of the plan that was in force before PLAN; repeat it, oldest first",
    )
    analyze.add_argument("--supplied", type=Path, metavar="FILE", help="estimates computed elsewhere, as YAML or JSON")
    analyze.add_argument(
        "--extra",
        dest="extras",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="analyses outside the plan, in its language, for the closed report alone; it may be repeated",
    )
    stop = analyze.add_mutually_exclusive_group()
    for flag, value, meaning in (
        ("--stopped", True, "the sponsor accepted a recommendation to stop"),
        ("--went-on", False, "the trial went on after a stop that an earlier review was told of"),
    ):
        stop.add_argument(flag, dest="is_stopped", action="store_const", const=value, help=meaning)
    _declare_the_boards_choice(analyze)

    watch = command("watch", "watch.watch", "hold one snapshot to the rules that do not wait for a review")
    watch.add_argument("plan_file", type=Path, metavar="PLAN", help="the plan's file")
    watch.add_argument("files", type=Path, nargs="+", metavar="FILE", help="the tables")
    watch.add_argument("--key", dest="key_file", type=Path, metavar="FILE", help="it may lack the newest subjects")
    watch.add_argument(
        "--cutoff", type=day, metavar="DATE", help="the data cut-off (default: the subject table's latest date)"
    )
    watch.add_argument("--previous", type=Path, metavar="FILE", help="the results.json of the last review")
    watch.add_argument("--out", type=Path, metavar="FILE", help="write JSON there, and print no result")


def _declare_the_boards_choice(analyze: ArgumentParser) -> None:
    size = whole(1, 10_000_000)
    meaning = "the final size that the board chose itself at the review before, and the sponsor accepted"
    analyze.add_argument("--board-size", type=size, metavar="N", help=meaning)
    analyze.add_argument("--board-target", type=size, metavar="N", help="the number to enrol (default: in proportion)")
    analyze.add_argument(
        "--board-restart", action="store_true", help="the board restarted the trial with new thresholds"
    )
    analyze.add_argument(
        "--board-reason", metavar="TEXT", help="why the board chose its size, or went on past a guideline"
    )


def _formats(text: str) -> list[str]:
    endings = [each.strip().lower() for each in text.split(",")]
    if not set(endings) <= {"docx", "pptx", "xlsx"}:
        raise ArgumentTypeError("give one or more of docx, pptx and xlsx, with commas between them")
    return endings
