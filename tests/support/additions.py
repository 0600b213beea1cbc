"""The statistician's own additions, made through the API."""

from io import BytesIO

from PIL import Image

from app.trials.worker import work_until_idle
from tests.support.basics import ok

BY_AGE = """
derived:
  age_group: {type: bands, column: age, cuts: [65], labels: [Under 65, 65 or over]}
analyses:
  - {type: description, title: Subjects by age, columns: [age_group]}
"""
LETTERED = b"Site,A,B\nNorth,3,5\nSouth,NA,=1+1\n"


def png():
    content = BytesIO()
    Image.linear_gradient("L").resize((600, 300)).save(content, "PNG")
    return content.getvalue()


def add_extra(trial, text=BY_AGE, name="By age", **options):
    return trial.post("statistician", "/extra-analyses", json={"name": name, "text": text, **options})


def save(trial, draft, text):
    return trial.post("statistician", f"/drafts/{draft['id']}/commentary", json={"text": text})


def supplement(trial, draft, content=LETTERED, name="table.csv", title="Deaths by site", **fields):
    path, files = f"/drafts/{draft['id']}/supplements", {"file": (name, content)}
    return trial.post("statistician", path, files=files, data={"title": title, **fields})


def addendum(trial, review, text="As asked.", **options):
    """A finished draft."""
    started = ok(trial.post("statistician", f"/reviews/{review['id']}/addenda", json={"text": text, **options}))
    work_until_idle(trial.site.store)
    return ok(trial.get("statistician", f"/addenda/{started['id']}"))


def one_of_each(trial, review, **options):
    """The identifiers of an extra analysis that has been ended, and of a released addendum with a supplement."""
    extra, draft = ok(add_extra(trial, name="Ended")), addendum(trial, review, analyses=BY_AGE, **options)
    ok(trial.post("statistician", f"/extra-analyses/{extra['id']}/end"))
    table = ok(supplement(trial, draft))
    ok(trial.post("statistician", f"/addenda/{draft['id']}/release"))
    return {"extra_id": extra["id"], "addendum_id": draft["id"], "draft_id": draft["id"], "supplement_id": table["id"]}
