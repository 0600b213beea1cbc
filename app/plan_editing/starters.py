"""The plans from which a statistician can start: the examples and the recipes."""

from dataclasses import dataclass
from functools import cache

from app import resources
from app.plan_editing.text.rewriting import rewritten
from app.plan_editing.values import sections_of

BLANK_PLAN = """\
arms:
  - {name: Control, control: true}
  - {name: Treatment}
reviews:
  - {name: Interim review}
  - {name: Final analysis}
"""


@dataclass(frozen=True)
class Starter:
    name: str
    title: str
    is_recipe: bool
    source: str

    @property
    def text(self) -> str:
        """Its plan, less what is true only of the trial that it was written for.

        A real trial's reports must not say that their data is synthetic, and its protocol states other figures.
        """
        sections = sections_of(self.source)
        sections.pop("synthetic", None)
        if check := {name: each for name, each in sections.pop("check", {}).items() if name != "stated"}:
            sections["check"] = check
        return rewritten(self.source, sections)


@cache
def starters() -> dict[str, Starter]:
    examples = {path.parent.name: path for path in sorted(resources.folder("examples").glob("*/plan.yaml"))}
    recipes = {path.stem: path for path in sorted(resources.folder("recipes").glob("*.yaml"))}
    texts = {name: path.read_text(encoding="utf-8") for name, path in (examples | recipes).items()}
    return {name: Starter(name, sections_of(text)["title"], name in recipes, text) for name, text in texts.items()}
