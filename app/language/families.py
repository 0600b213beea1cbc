"""Families: boundaries rules that share one alpha, and pass it on when one of them is rejected."""

from typing import Annotated, Self

from pydantic import Field, TypeAdapter, field_validator, model_validator

from app.language.section import Section, Text
from app.stats.sequential.graph import AlphaGraph

MOST_MEMBERS = 20
FORMS = ("weights", "holm", "order", "fallback", "shared_control")

Share = Annotated[float, Field(ge=0, le=1)]


class Family(Section):
    """Rules that share one alpha, in one form: `weights`, `holm`, `order`, `fallback` or `shared_control`."""

    alpha: float = Field(default=0.025, gt=0, lt=0.5)
    """The one-sided chance of any false claim of benefit among the members."""
    weights: dict[Text, Share] | None = None
    """The share of alpha that each rule starts with, by its name. A share may be 0."""
    transitions: dict[Text, dict[Text, Share]] = {}
    """With `weights`: for each rule, the share of its alpha that passes to each other rule when it is rejected."""
    holm: tuple[Text, ...] | dict[Text, Share] | None = None
    """Rules with equal shares, or each with its weight. A rejected one's alpha passes to all the others."""
    order: tuple[Text, ...] | None = None
    """Rules in a fixed order. The first holds all the alpha, which passes down the list."""
    fallback: dict[Text, Share] | None = None
    """Rules in order, each with its weight. A rejected one's alpha passes to the next."""
    shared_control: tuple[Text, ...] | None = None
    """Rules that test one endpoint, each for its own treatment. They get one bound, which allows for the control."""

    @field_validator("holm", mode="before")
    @classmethod
    def _is_names_or_weights(cls, value: object) -> object:
        """Validate a list of rules, or rules with weights.

        Only the form that was written is judged, where pydantic would complain of both.
        """
        if isinstance(value, dict):
            return TypeAdapter(dict[Text, Share], config=cls.model_config).validate_python(value)
        if isinstance(value, list | tuple):
            return TypeAdapter(tuple[Text, ...], config=cls.model_config).validate_python(value)
        if value is not None:
            raise ValueError("write a list of rules, or each rule with its weight")
        return value

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(getattr(self, form) is not None for form in FORMS) != 1:
            raise ValueError("give exactly one of `weights`, `holm`, `order`, `fallback` and `shared_control`")
        if self.transitions and self.weights is None:
            raise ValueError(f"`{self.form}` sets its own transitions. Remove `transitions`, or use `weights`")
        if not 1 <= len(self.members) <= MOST_MEMBERS:
            raise ValueError(f"list 1 to {MOST_MEMBERS} rules under `{self.form}`")
        return self

    @property
    def form(self) -> str:
        """The name of the field that lists the members."""
        return next(form for form in FORMS if getattr(self, form) is not None)

    @property
    def members(self) -> tuple[str, ...]:
        return tuple(getattr(self, self.form))

    def graph(self) -> AlphaGraph:
        if self.weights is not None:
            return AlphaGraph(self.weights, self.transitions)
        if self.fallback is not None:
            return AlphaGraph.fallback(self.fallback)
        if self.order is not None:
            return AlphaGraph.fixed_order(self.order)
        if isinstance(self.holm, dict):
            return AlphaGraph.holm(self.holm)
        return AlphaGraph.holm(dict.fromkeys(self.members, 1 / len(self.members)))

    def initial_level(self, member: str) -> float:
        """Return the one-sided alpha that a member holds before any rejection, which may be 0."""
        return self.alpha * self.graph().weights[member]

    def highest_level(self, member: str) -> float:
        """Return the one-sided alpha that a member holds once all the others are rejected."""
        return self.alpha * self.graph().most(member)

    def design_level(self, member: str) -> float:
        """Return the level at which a member is designed: its first, or its highest if it starts with none."""
        return self.initial_level(member) or self.highest_level(member)
