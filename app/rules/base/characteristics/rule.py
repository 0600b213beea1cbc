"""A rule in the check of a plan: the figures that a document can state of it, and how it bears on other rules."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Generic

from app.language.problems import Path, Problem, choices
from app.language.section import Section
from app.rules.base.characteristics.contributions import EfficacyBound, NormalLook, NormalTest, Zone
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.characteristics.results import CheckFinding, CheckTable, Computed, Method
from app.rules.base.characteristics.scenarios import NO_BENEFIT, RuleScenario, with_interims
from app.rules.base.characteristics.stated import Alternatives, FigureKind, StatedFigure, holds_under
from app.rules.base.fields import R, Rule
from app.rules.base.outline import PlanOutline
from app.stats.columns import Flags, Floats
from app.stats.diagnostic.simulation import RestartRule as SimulatedRestart
from app.stats.estimable import NotEstimable
from app.stats.operating.course import Resize
from app.stats.operating.own_bounds import OwnBounds
from app.stats.operating.tables import Tables


@dataclass(frozen=True, eq=False)
class RuleCharacteristics(Generic[R]):
    """One rule's part of the check. Everything has a default, so a kind overrides only what it has."""

    figures: ClassVar[Mapping[str, FigureKind]] = {}
    """The figures that a document can state of such a rule, by name."""
    compares_arms: ClassVar[bool] = True
    """Whether the kind belongs to trials that compare arms. A plan knows only the figures of its own sort of trial."""
    error_method: ClassVar[Method] = "formula"
    """How `type_one_error` is found."""
    statistic_note: ClassVar[str | None] = None
    """What the familywise error takes for granted of such a rule's statistic, in a sentence."""
    error_note: ClassVar[str | None] = None
    """What the familywise error takes as such a rule's own error, in a sentence, if that is not its alpha."""

    whole: "PlanCharacteristics"
    name: str
    rule: R

    @property
    def plan(self) -> PlanOutline:
        return self.whole.plan

    def is_named(self, name: str | None) -> bool:
        """Say whether a scenario or a statement that gives this as its `rule` can mean this one."""
        return name in (None, self.name)

    # Stated figures, tables and findings.

    def figure_fault(self, stated: StatedFigure) -> str | None:
        """Say why one of the rule's `figures` cannot be looked up as it is stated. This must be quick."""
        return None

    def recompute(self, stated: StatedFigure) -> Computed | float | NotEstimable:
        """Return the value of one of the rule's `figures` that has no fault."""
        raise NotImplementedError(f"{type(self).__name__} lists the figure `{stated.figure}` and does not compute it")

    def alternatives(self, group: Sequence[StatedFigure]) -> Alternatives:
        """Yield other ways in which a document may have computed these figures, the likeliest first."""
        yield from ()

    def explain(self, group: Sequence[StatedFigure]) -> str | None:
        """Say what would give all these figures, which are of one statement and family, and disagree."""
        for text, recompute in self.alternatives(group):
            if all(holds_under(recompute, stated, self.figures[stated.figure].form) for stated in group):
                return text
        return None

    def tables(self) -> Iterator[CheckTable]:
        yield from ()

    def findings(self) -> Iterator[CheckFinding]:
        """Yield what the plan's author must know whatever the document states, such as a type I error above alpha."""
        yield from ()

    # Scenarios.

    @property
    def runs_scenarios(self) -> bool:
        """Whether the rule can declare success by itself, and whole trials can be followed under it."""
        return False

    @property
    def scenarios(self) -> Sequence[RuleScenario]:
        """The scenarios in which the rule compares two arms. Ask only once the written ones have no problems."""
        return ()

    def scenario_problems(self, scenario: Scenario, path: Path) -> Iterator[Problem]:
        """Yield what is wrong with a scenario that this rule is to run."""
        yield from ()

    def infeasible_interims(self, reason: Problem) -> str:
        """Say that a scenario's `interims` make the plan infeasible, for this reason."""
        return f"The rules cannot be carried out at these sizes: {reason}"

    # What the rule contributes when a trial is followed under another rule. Here reviews count from 0.

    def resizes(self, endpoint: str) -> Mapping[int, Resize]:
        """Return the new sizes that the rule chooses from this endpoint's pooled outcomes, by review."""
        return {}

    def zone(self, rule: str, *, raises_size: bool) -> Zone | None:
        """Return the choice of size that this rule makes from that one's result.

        Without `raises_size` it keeps only its futility limit.
        """
        return None

    def triggers(self, endpoint: str) -> Mapping[int, Callable[[Floats], Flags]]:
        """Return, by review, what says which of this endpoint's pooled rates ask the board to consider stopping."""
        return {}

    def successes_on_stopping(self, endpoint: str) -> Mapping[int, Callable[[Tables], Flags]] | None:
        """Return, by review, what says which tables succeed once a trigger has stopped the trial.

        None for a rule that does not judge this endpoint then.
        """
        return None

    def restart(self, rule: str, *, pairs: int) -> SimulatedRestart | None:
        """Return the restart that this rule proposes while that one tests its first `pairs`."""
        return None

    def normal_looks(self, truth: Section | None = None) -> Mapping[int, NormalLook] | NotEstimable:
        """Return the rule's looks as bounds on z, by the number of each review from 1.

        The standard errors are those of `truth`, or else of the expected effect.
        """
        return NotEstimable(f"the rule “{self.name}” has no bounds on z")

    def own_bounds(self) -> OwnBounds | None:
        """Return the bounds that each trial of the planned size draws from its own data, if the rule can say."""
        return None

    def notes_on(self, rule: str) -> Iterator[str]:
        """Yield what the tables of that rule must say of this one."""
        yield from ()

    # What the familywise error asks of a rule that can claim a benefit.

    def type_one_error(self) -> Computed | NotEstimable:
        """Return the rule's own one-sided error."""
        return NotEstimable(f"the type I error of the rule “{self.name}” is not known")

    def normal_test(self) -> NormalTest | None:
        """Return the rule's test as normal statistics. With None it is taken to be independent of all others."""
        return None

    def efficacy_bounds(self, level: float) -> Sequence[EfficacyBound]:
        """Return the bounds of a family's member while it holds this one-sided alpha."""
        return ()


@dataclass(frozen=True, eq=False)
class PlanCharacteristics:
    """The characteristics of all a plan's rules. It keeps what they have computed, for the length of one check."""

    plan: PlanOutline
    written: Mapping[str, Scenario]
    """The plan's own scenarios."""
    kinds: Mapping[type[Rule], type[RuleCharacteristics[Any]]]
    interims: tuple[int, ...] | None = None
    """The sizes to which a scenario has moved the interim reviews of `plan`."""

    @cached_property
    def rules(self) -> dict[str, RuleCharacteristics[Rule]]:
        return {name: self.kinds[type(rule)](self, name, rule) for name, rule in self.plan.rules.items()}

    @cached_property
    def scenarios(self) -> list[RuleScenario]:
        return [scenario for rule in self.rules.values() for scenario in rule.scenarios]

    def rule_for(self, scenario: Scenario) -> RuleCharacteristics[Rule] | None:
        """Return the rule that is to run a written scenario, if there is one."""
        return next(
            (rule for rule in self.rules.values() if rule.runs_scenarios and rule.is_named(scenario.rule)), None
        )

    def find_scenario(self, name: str | None, rule: str | None = None) -> RuleScenario | str:
        """Return the first scenario of this name that runs this rule, or any rule. Otherwise say what is wrong."""
        name = name or NO_BENEFIT
        named = [scenario for scenario in self.scenarios if scenario.name == name]
        if not named:
            known = dict.fromkeys(scenario.name for scenario in self.scenarios)
            return f"There is no scenario `{name}`. {choices(name, known)}"
        fault = f"The scenario `{name}` does not run the rule `{rule}`. Name the rule in the scenario."
        return next((scenario for scenario in named if rule in (None, scenario.rule)), fault)

    def scenario(self, name: str | None, rule: str | None = None) -> RuleScenario:
        """Return a scenario that `find_scenario` is known to find."""
        found = self.find_scenario(name, rule)
        assert isinstance(found, RuleScenario), found
        return found

    def at_interims(self, interims: tuple[int, ...] | None) -> "PlanCharacteristics":
        """Return the characteristics with the interim reviews at these sizes, or these same ones for None."""
        if interims is None:
            return self
        if interims not in self._moved:
            self._moved[interims] = replace(self, plan=with_interims(self.plan, interims), interims=interims)
        return self._moved[interims]

    @cached_property
    def _moved(self) -> dict[tuple[int, ...], "PlanCharacteristics"]:
        return {}
