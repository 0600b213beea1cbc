"""The plan's forms as a browser would send them."""

from html.parser import HTMLParser

from app.plan_editing.catalogue import Catalogue
from app.plan_editing.forms.controls import Drawing
from app.plan_editing.forms.offers import Offers
from app.plan_editing.forms.places import Place
from app.plan_editing.forms.submitted import submitted
from app.reports.html import templates
from tests.support.basics import ok


class Fields(HTMLParser):
    """What a page's boxes would send if nobody touched them, and what its buttons can do."""

    def __init__(self, html):
        super().__init__()
        self.sent, self.actions, self.select = {}, [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        if tag == "input" and "name" in named and (named.get("type") != "checkbox" or "checked" in named):
            self.sent[named["name"]] = named.get("value") or ""
        elif tag == "select":
            self.select = named["name"]
        elif tag == "option" and self.select and (self.select not in self.sent or "selected" in named):
            self.sent[self.select] = named["value"]
        elif tag == "button" and named.get("name") == "do":
            self.actions.append(named["value"])

    def handle_endtag(self, tag):
        if tag == "select":
            self.select = None


def fields_at(sections, address, shape=None):
    control = Drawing(Offers(sections, Catalogue())).control(Place.root(sections, shape).at_address(address))
    return Fields(templates().get_template("pages/plan_editing/controls.html").module.control(control))


def edited(sections, address, typed=None, do="", shape=None):
    """Opens a form, types into boxes that it really has, and presses a button that it really has."""
    fields, typed = fields_at(sections, address, shape), typed or {}
    assert set(typed) <= set(fields.sent)
    assert not do or do in fields.actions
    return submitted(Place.root(sections, shape), fields.sent | typed | {"do": do})


class Editor:
    def __init__(self, trial):
        self.client, self.url = trial.site.person("statistician"), f"/trials/{trial.id}/plan/editor"

    def get(self, path=""):
        return ok(self.client.get(self.url + path))

    def post(self, path, files=None, **data):
        return self.client.post(self.url + path, data=data, files=files)

    def load(self, text):
        assert self.post("/load", files={"file": ("mine.yaml", text)}).status_code == 303

    def open(self, address):
        return Fields(self.get(f"/form?at={address}")).sent | {"at": address}

    def save(self, address, typed, opened=None):
        reply = self.post("/form", **(opened or self.open(address)) | typed)
        assert reply.status_code == 303, reply.text
        return reply.headers["location"]

    @property
    def text(self):
        return self.client.get(f"{self.url}/plan.yaml").text
