"""The figures that a plan's document can state, and the rule that answers for each."""

from collections.abc import Sequence

from app.checking.familywise import Familywise
from app.checking.sharing import pools
from app.language.problems import choices
from app.plans.plan import Plan
from app.rules.base.characteristics.results import Computed
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.characteristics.stated import FigureKind, StatedFigure
from app.rules.base.fields import Rule
from app.rules.open import KINDS, characteristics_of
from app.stats.estimable import NotEstimable

_FAMILYWISE = "familywise-error"


class PlanFigures:
    """It looks each stated figure up in the rule that has it. Only the familywise error belongs to no one rule."""

    def __init__(self, plan: Plan) -> None:
        self.characteristics = characteristics_of(plan, plan.check.scenarios)
        self.familywise = Familywise(plan, self.characteristics, pools(plan))
        self.kinds = {_FAMILYWISE: FigureKind("familywise error", "chance")} if plan.compares_arms else {}
        # The figures of rules that the plan lacks are known too, so that a statement of one is told what it lacks.
        for kind in KINDS:
            if kind.characteristics.compares_arms == plan.compares_arms:
                self.kinds |= kind.characteristics.figures

    def fault(self, stated: StatedFigure) -> str | None:
        """Say why a figure cannot be looked up. Nothing below is asked of one that has a fault."""
        if stated.figure == _FAMILYWISE:
            can_succeed = self.familywise.pools and any(
                rule.runs_scenarios for rule in self.characteristics.rules.values()
            )
            return None if can_succeed else "No rule of this plan can declare success."
        rule = self._find_rule(stated)
        return rule if isinstance(rule, str) else rule.figure_fault(stated)

    def recompute(self, stated: StatedFigure) -> Computed | NotEstimable:
        if stated.figure == _FAMILYWISE:
            return self.familywise.with_no_benefit
        found = self._rule(stated).recompute(stated)
        return found if isinstance(found, Computed | NotEstimable) else Computed(value=found)

    def explain(self, group: Sequence[StatedFigure]) -> str | None:
        """Say what would give these figures, which are of one statement and family, and disagree."""
        first = group[0]
        if first.figure == _FAMILYWISE:
            return None
        rule = self._rule(first)
        # A figure of a scenario finds its own rule under each alternative. Any other is tried on one rule only.
        if self.kinds[first.figure].follows_scenario or all(self._rule(stated) is rule for stated in group):
            return rule.explain(group)
        return None

    def _rule(self, stated: StatedFigure) -> RuleCharacteristics[Rule]:
        rule = self._find_rule(stated)
        assert not isinstance(rule, str), rule
        return rule

    def _find_rule(self, stated: StatedFigure) -> RuleCharacteristics[Rule] | str:
        """Return the rule that answers for a figure, or say why none does."""
        rules, named = self.characteristics.rules, stated.about.rule
        if self.kinds[stated.figure].follows_scenario:
            scenario = self.characteristics.find_scenario(stated.about.scenario, named)
            return scenario if isinstance(scenario, str) else rules[scenario.rule]
        having = [rule for rule in rules.values() if stated.figure in rule.figures]
        having.sort(key=lambda rule: rule.rule.waits_for_a_stop)
        if found := next((rule for rule in having if rule.is_named(named)), None):
            return found
        opening = f"The rule `{named}` has no" if named else "No rule of this plan has the"
        remedy = f" {choices(named or '', [rule.name for rule in having])}" if having else ""
        return f"{opening} figure `{stated.figure}`.{remedy}"
