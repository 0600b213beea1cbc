import pytest
from pytest import approx

from app.calculators.registry import CALCULATORS
from tests.support.reviews import OF, text_of
from tests.support.site import ok, refusal


def test_a_calculator_answers_and_names_the_field_at_fault(site):
    client = site.person("statistician")
    answer = ok(client.post("/api/v1/calc/boundaries", json={"information": [0.5, 0.999, 1], "efficacy": OF}))
    assert answer["efficacy_z"] == approx([2.9626, 1.9699, 2.0121], abs=1e-4)
    assert refusal(
        client.post("/api/v1/calc/boundaries", json={"information": [0.7, 0.5, 1], "efficacy": OF})
    ).startswith("information")
    assert client.post("/api/v1/calc/roc", content=b"[" * 17_000_000).status_code == 413
    assert [each["name"] for each in ok(client.get("/api/v1/calc"))] == list(CALCULATORS)


def test_the_api_describes_itself(site):
    paths = ok(site.stranger().get("/api/v1/openapi.json"))["paths"]
    assert "/api/v1/trials/{trial_id}/reviews/{review_id}/results" in paths
    assert all(path.startswith("/api/v1/") for path in paths)


def design(site, **fields):
    return site.person("statistician").get("/design", params=fields)


def test_the_design_page_gives_published_bounds(site):
    # HEMOBLAST's plan, then A-TREAT's, recomputed.
    shapes = {"efficacy": "unified", "efficacy_parameter": "0.8", "futility": "unified", "futility_parameter": "0.8"}
    page = ok(design(site, information="240, 400", power="0.975", **shapes))
    assert "<img" in page
    assert all(bound in text_of(page) for bound in ("2.3732", "2.0360", "0.7882"))
    harm = {"harm": "unified", "harm_parameter": "1", "harm_alpha": "0.2"}
    text = text_of(ok(design(site, information="165 248 330", efficacy_skip="1 2", **harm)))
    assert all(bound in text for bound in ("−1.4405", "−1.0186", "1.9600"))


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ({"information": "600 400"}, "Information: must increase"),
        ({"information": "0 0"}, "Information: must list"),
        ({"alpha": "nan"}, "Alpha: must hold numbers"),
        ({"alpha": "0,025"}, "Alpha: must hold numbers"),
        ({"power": ""}, "Power: must be one number"),
        ({"efficacy": "kim-demets"}, "Efficacy rho: is required"),
        ({"efficacy_skip": "3"}, "Efficacy skip: must list interim looks"),
        ({"futility": "haybittle-peto"}, "Futility: cannot be"),
    ],
)
def test_the_design_page_names_the_field_at_fault(site, fields, problem):
    reply = design(site, **fields)
    assert reply.status_code == 422
    assert problem in text_of(reply.text)
