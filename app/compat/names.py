"""Every released Python name that has moved or been renamed, and the import hook that forwards it."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

# By the released module and name: the module and name of today.
MOVED: dict[str, dict[str, str]] = {
    "app.analysis.occasion": {"Occasion": "app.rules.base.which_review:Occasion"},
    "app.intake.findings": {
        "Finding": "app.tables.findings:Finding",
        "UnusableData": "app.tables.findings:UnusableData",
        "as_rows": "app.tables.findings:as_rows",
        "stop_if_blocked": "app.tables.findings:stop_if_blocked",
    },
    "app.intake.trial_data": {"TrialData": "app.tables.trial_data:TrialData"},
    "app.plans.adaptations": {"Adaptation": "app.ledger.adaptations:Adaptation"},
    "app.plans.problems": {
        "InvalidPlan": "app.language.problems:InvalidPlan",
        "choices": "app.language.problems:choices",
    },
    "app.plans.resizing": {"adapted": "app.rules.resizing:adapted"},
    "app.plans.rules": {"BoundariesRule": "app.rules.boundaries.fields:BoundariesRule"},
    "app.reports.document": {"Heading": "app.document.blocks:Heading"},
    "app.stats.bayes.slices": {"Likelihood": "app.stats.bayes.slices:BinomialLikelihood"},
    "app.stats.diagnostic.simulation": {"Course": "app.stats.diagnostic.simulation:DiagnosticCourse"},
    "app.stats.operating.course": {"Course": "app.stats.operating.course:TwoArmCourse"},
    "app.stats.operating.normal": {"Zone": "app.stats.operating.normal:ZoneSteps"},
    "app.stats.operating.tables": {"RateComparison": "app.stats.operating.tables:RateTestOverTables"},
    "app.stats.operating.tally": {"Tally": "app.stats.operating.tally:EndingTally"},
    "app.stats.regression.fit": {"inverse_of": "app.stats.regression.covariance:inverse_of"},
    "app.stats.regression.design": {"Design": "app.stats.regression.design:ModelDesign"},
}


def forward_released_names() -> None:
    """Make every name in `MOVED` import as it did. Nothing is loaded until a program asks for it."""
    sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _Forwarder(spec.loader)
        return spec


class _Forwarder(Loader):
    """Loads a module if it still exists, and has it look up the names that have left it."""

    def __init__(self, living: Loader | None) -> None:
        self._living = living

    def __getattr__(self, name: str) -> object:
        # Tracebacks and `inspect` ask a module's loader for its source.
        return getattr(self._living, name)

    def exec_module(self, module: ModuleType) -> None:
        def forwarded(name: str) -> object:
            if name not in MOVED[module.__name__]:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, today = MOVED[module.__name__][name].split(":")
            return getattr(import_module(home), today)

        vars(module)["__getattr__"] = forwarded
        if self._living:
            self._living.exec_module(module)
