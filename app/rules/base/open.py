"""The parts of a kind of rule that the blinded side's code may use."""

from dataclasses import dataclass
from typing import Any

from app.rules.base.blinded import Blinded
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.design import RuleDesign
from app.rules.base.fields import Rule


@dataclass(frozen=True, kw_only=True)
class OpenKind:
    fields: type[Rule]
    design: type[RuleDesign[Any]]
    blinded: type[Blinded[Any, Any]]
    characteristics: type[RuleCharacteristics[Any]]
