"""`interlock recipe`."""

from app import resources
from app.cli.failure import Failure
from app.language.problems import choices


def recipe(*, name: str | None) -> None:
    """Print a recipe, or with no name list them all."""
    files = {path.stem: path for path in sorted(resources.folder("recipes").glob("*.yaml"))}
    if name is None:
        print(*files, sep="\n")
    elif name in files:
        print(files[name].read_text(encoding="utf-8"), end="")
    else:
        raise Failure(f"There is no recipe `{name}`. {choices(name, list(files))}")
