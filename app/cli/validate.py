"""`interlock validate`: the reference cases and one whole review on this copy, with a report to file."""

from datetime import UTC, datetime
from pathlib import Path

from app.calculators.reference import reference_cases, run_case
from app.cli.failure import Failure
from app.cli.qualifying.installation import files_as_installed, installation
from app.cli.qualifying.review import whole_review
from app.reports.html import standalone_html
from app.reports.pdf import pdf
from app.reports.qualification import qualification_report


def validate(*, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    html_file, pdf_file = out / "qualification.html", out / "qualification.pdf"
    # An earlier pass must not outlive a run that breaks before it can write.
    for file in (html_file, pdf_file):
        file.unlink(missing_ok=True)
    outcomes = [*files_as_installed(), *whole_review(), *map(run_case, reference_cases())]
    failed = [outcome for outcome in outcomes if outcome.failures]
    for outcome in failed:
        first = outcome.failures[0]
        print(f"{outcome.name}: {first.name} is {first.found}, and should be {first.expected}")
    report = qualification_report(installation(), outcomes, datetime.now(UTC))
    html_file.write_bytes(standalone_html(report).encode())
    pdf_file.write_bytes(pdf(report))
    print(f"{len(outcomes) - len(failed)} of {len(outcomes)} cases passed. Wrote {html_file} and {pdf_file}.")
    if failed:
        raise Failure("This installation is not qualified. Install it afresh from the lock file, and validate again.")
