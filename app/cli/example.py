"""`interlock example`."""

import shutil
from pathlib import Path

from app import resources
from app.cli.failure import Failure
from app.language.problems import choices
from app.synthetic.examples import as_amended, example_names, has_amendment, load_example
from app.synthetic.simulation import simulate


def example(*, name: str, folder: Path, subjects: int | None, seed: int | None, amended: bool = False) -> None:
    if name not in example_names():
        raise Failure(f"There is no example `{name}`. {choices(name, example_names())}")
    chosen = load_example(name)
    plan_file, scenario = folder / "plan.yaml", chosen.scenario
    if plan_file.exists() and plan_file.read_bytes() != chosen.plan_text.encode():
        raise Failure(f"{plan_file} is another plan, or has been edited. Choose another folder, so that it is kept.")
    if amended and not has_amendment(name):
        raise Failure(f"The example `{name}` has no amendment. Leave out --amended.")
    snapshot = simulate(
        as_amended(name) if amended else chosen,
        subjects=subjects or scenario.subjects,
        seed=scenario.seed if seed is None else seed,
    )
    (folder / "data").mkdir(parents=True, exist_ok=True)
    plan_file.write_bytes(chosen.plan_text.encode())
    for other in (resources.folder("examples") / name).glob("amendment*.yaml"):
        if not (folder / other.name).exists():
            shutil.copyfile(other, folder / other.name)
    for file in (*snapshot.blinded, *([snapshot.key] if chosen.plan.needs_a_key else [])):
        (folder / "data" / file.name).write_bytes(file.content)
    print(f"Wrote {plan_file} and synthetic data in {folder / 'data'}, with the cut-off {snapshot.cutoff}.")
