"""Putting each act of a chain to a real server and to `interlock analyze`, which must give one answer."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from datetime import timedelta

import pytest

from app.analysis.results import Results
from app.backticks import with_quotes
from app.cli.main import main
from app.ledger.folding import fold
from app.rules.base.which_review import Occasion
from app.trials.worker import work_until_idle
from tests.ledger.proof.direct import Refusal
from tests.ledger.proof.records import Request
from tests.support.basics import ok, refusal


class BothDoors:
    has_every_option = False

    def __init__(self, trial, folder):
        self.server, self.command = Server(trial), CommandLine(folder)

    def begin(self, version):
        self.server.trial.lock_plan(version.text)

    def recommend(self, *, adapts, stop, is_accepted):
        self.server.recommend(adapts=adapts, stop=stop, is_accepted=is_accepted)

    def amend(self, versions, amended, last):
        """The command learns of an amendment at the next review, so one that the server refuses is put to it now."""
        try:
            self.server.amend(amended)
        except Refusal as refused:
            if last and not last.is_final:
                self._expect_refusal(refused, _next_review(versions, amended, last))
            raise

    def hold(self, request):
        try:
            served = self.server.hold(request)
        except Refusal as refused:
            # A correction from files is a second run on the same `--previous`, which knows nothing of the first.
            if not request.corrects:
                self._expect_refusal(refused, request)
            raise
        try:
            from_files = self.command.hold(request)
        except Refusal as refused:
            pytest.fail(f"Only the command line refuses this: {refused}")
        for part, expected in _comparable(served).items():
            assert _comparable(from_files)[part] == expected, part
        return served

    def _expect_refusal(self, refused, request):
        with pytest.raises(Refusal) as also:
            self.command.hold(request)
        reasons = re.split(r"(?<=[.]) |\n", with_quotes(" ".join(refused.args)))
        assert [each for each in reasons if each not in str(also.value)] == []


def _next_review(versions, amended, last):
    final = Occasion.planned(amended.plan, len(amended.plan.reviews))
    earlier = tuple(versions[versions.index(last.request.version) + 1 :])
    return Request(amended, final, last.request.data, last.request.cutoff + timedelta(1), last, earlier)


def _comparable(results):
    """Give all that was decided. The events themselves differ, as only the server keeps a review that it corrected."""
    state = fold(results.ledger)
    return {
        **dict(results.closed),
        "supporting analyses": results.supporting,
        "accounts": {
            name: (each.test, each.looks, each.replaced, each.rejection, each.is_late, state.level(each))
            for name, each in state.drawn_on.items()
        },
        "retired looks": [each.looks for each in state.retired],
        "reviews": [each.model_copy(update={"assumes_earlier_reviews": False}) for each in state.reviews],
        "adaptations": (state.adaptations, state.proposals, results.open.adaptations),
        "stop": state.is_stopped,
    }


class Server:
    def __init__(self, trial):
        self.trial, self.review = trial, None

    def amend(self, amended):
        draft = self.trial.load_plan(amended.text, "A reason")
        if not draft.is_success:
            raise Refusal(refusal(draft))
        self.trial.amend(amended.text)

    def hold(self, request):
        *blinded, key = request.data.files()
        ok(self.trial.upload_key(key))
        snapshot, occasion = ok(self.trial.upload(blinded, request.cutoff)), request.occasion
        if request.corrects:
            choice = {"correction": "The data was wrong."}
        elif occasion.stopping_at:
            choice = {"if_stopping": True}
        else:
            choice = {"review": occasion.number} if occasion.number else {"unscheduled": list(occasion.tests)}
        asked = self.trial.request_run(snapshot, **choice)
        if not asked.is_success:
            raise Refusal(refusal(asked))
        work_until_idle(self.trial.site.store)
        run = ok(self.trial.get("statistician", f"/runs/{asked.json()['id']}"))
        if run["state"] != "done":
            raise Refusal(*run["failure"])
        self.review = ok(self.trial.release(run))
        return Results.model_validate(self.trial.results(self.review))

    def recommend(self, *, adapts, stop, is_accepted):
        advice = "stop" if stop else "modify" if adapts else "continue"
        signed = ok(self.trial.sign(self.review, advice, adopt=adapts))
        ok(self.trial.answer(signed, is_accepted, "The sponsor's reason."))


class CommandLine:
    """A statistician who works from files, and corrects a review by running it again on the same `--previous`."""

    def __init__(self, folder):
        self.folder, self.runs, self.standing = folder, 0, []

    def hold(self, request):
        earlier = self.standing[:-1] if request.corrects else self.standing
        results = self._analyze(request, earlier)
        self.standing = [*earlier, results]
        return Results.model_validate_json(results.read_bytes())

    def _analyze(self, request, earlier):
        self.runs += 1
        folder = self.folder / f"run-{self.runs}"
        folder.mkdir(parents=True)
        for file in request.data.files():
            (folder / file.name).write_bytes(file.content)
        arguments = [self._saved(folder / "plan.json", request.version), *folder.glob("*.csv"), *_choice_of(request)]
        arguments += ["--out", folder / "out", "--cutoff", request.cutoff]
        for number, version in enumerate(request.earlier_versions):
            arguments += ["--earlier-plan", self._saved(folder / f"plan-{number}.json", version)]
        if earlier:
            had = request.previous.state.adaptations
            arguments += ["--previous", earlier[-1], "--stopped" if request.is_stopped else "--went-on"]
            arguments += ["--accepted"] if any(each not in had for each in request.adaptations) else []
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as complaint:
            if main(["analyze", *map(str, arguments)]):
                raise Refusal(complaint.getvalue())
        return folder / "out" / "results.json"

    def _saved(self, path, version):
        path.write_text(version.text, encoding="utf-8")
        return path


def _choice_of(request):
    occasion = request.occasion
    if occasion.stopping_at:
        return ["--if-stopping"]
    return ["--review", occasion.number] if occasion.number else ["--unscheduled", ",".join(occasion.tests)]
