"""Taking things back, in Chromium without JavaScript: each act that cannot be undone asks first."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.browser.steps import attach, button, press, shows
from tests.support.reviews import csv
from tests.support.site import EXAMPLE, ok


@contextmanager
def page_as(browser, trial, who, path):
    site = trial.site
    with browser.new_context(java_script_enabled=False) as context:
        context.add_cookies(
            [{"name": name, "value": value, "url": site.url} for name, value in site.person(who).cookies.items()]
        )
        page = context.new_page()
        page.goto(f"{site.url}/trials/{trial.id}{path}")
        yield page


def test_mistakes_are_taken_back_and_the_trail_still_verifies(browser, trial):
    trial.lock_plan()
    ok(trial.load_plan(EXAMPLE.plan_text + "# amended\n", "The hazard ratio is 0.6."))
    with page_as(browser, trial, "statistician", "/plan") as page:
        press(page, "Lock plan")
        expect(page.get_by_role("alert")).to_contain_text("signs of unblinded content")
        page.get_by_label("I have looked into each").check()
        press(page, "Lock plan")
        expect(button(page, "Withdraw the amendment")).to_be_hidden()
        page.get_by_text("Withdraw this amendment").click()
        press(page, "Withdraw the amendment")
        shows(page, "version 2 (withdrawn)")

    ok(trial.upload_document("member", title="By arm"))
    ok(trial.upload_document("member", b"Unblinded, for the board only", title="A closed report"))
    with page_as(browser, trial, "administrator", "/documents") as page:
        for title in ("A closed report", "By arm"):
            form = page.locator("form", has_text=f"“{title}”")
            expect(page.locator("input[name=despite_signs]:checked")).to_have_count(0)
            form.get_by_label("I have looked into each").check()
            form.get_by_role("button", name="Confirm as open").click()
            page.wait_for_load_state()
        page.locator("summary", has_text="Withdraw").click()
        press(page, "Withdraw it By arm")
        shows(page, "Withdrawn by administrator")

    checkpoint = csv("checkpoint.json", trial.get("auditor", "/audit/checkpoint.json").text)
    with page_as(browser, trial, "auditor", "/audit") as page:
        shows(page, "Amendment withdrawn")
        page.get_by_text("Check the chain").click()
        attach(page, "A checkpoint that you kept", checkpoint)
        press(page, "Check")
        shows(page, "Nothing has been lost or rewritten")
