"""A categorical endpoint in a plan: each subject is in one of a list of categories, which have no order.

A test over all the categories has no direction of benefit, so no bound can read it. The plan names the category that
rules judge, and to them the endpoint is a binary one.
"""

from typing import Literal, Self

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from app.endpoints.base.levels import LevelOrCode, check_distinct, place_of
from app.endpoints.base.roles import Roles, dealt, named
from app.endpoints.binary.fields import BinaryEndpoint
from app.language.section import Code, OneOrMore, Text

MOST_CATEGORIES = 50


class CategoricalEndpoint(BinaryEndpoint):
    type: Literal["categorical"]  # type: ignore[assignment]
    column: OneOrMore[Text] = Field(min_length=1, max_length=1)
    """The one column with each subject's category."""
    categories: tuple[LevelOrCode, ...] = Field(min_length=2, max_length=MOST_CATEGORIES)
    """Each is a code, with any label."""
    event: OneOrMore[Code] = ()
    """The category, or categories, whose share rules judge. `better` says whether less or more of it is good."""
    no_event: SkipJsonSchema[tuple[()]] = ()
    missing_as: SkipJsonSchema[Literal["left-out"]] = "left-out"

    @property
    def event_places(self) -> list[int]:
        places = (None if code is None else place_of(code, self.categories) for code in self.event)
        return sorted({place for place in places if place is not None})

    @property
    def event_name(self) -> str:
        return " or ".join(self.categories[place].name for place in self.event_places)

    def roles(self) -> Roles:
        counted = [code for place in self.event_places for code in self.categories[place].defining_codes]
        others = [code for each in self.categories for code in each.defining_codes if code not in counted]
        return dealt(f"the meaning of the codes of {named(*self.column)}", counted, others)

    def implied_outcome(self) -> dict[str, list[str]]:
        # A category may have further codes than the one by which `event` names it.
        return {"event": sorted(code for place in self.event_places for code in self.categories[place].defining_codes)}

    @model_validator(mode="after")
    def _names_what_is_judged(self) -> Self:
        check_distinct(self.categories, self.missing)
        if not self.event:
            raise ValueError(
                "a test of all the categories together cannot say which arm is better. Name with `event` the category "
                "whose share is judged, or use `type: ordinal` if they have an order"
            )
        if any(code is None or place_of(code, self.categories) is None for code in self.event):
            raise ValueError("each `event` must be the code of one of the `categories`")
        if len(self.event_places) == len(self.categories):
            raise ValueError("`event` must leave out at least one of the `categories`")
        return self
