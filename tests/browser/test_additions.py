"""Commentary and a supplement on a run's page, in Chromium without JavaScript."""

from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from app.intake.arrangement import Upload
from tests.browser.steps import attach, follow, press, shows
from tests.support.additions import LETTERED
from tests.support.basics import EXAMPLE


def new_run(trial, snapshot):
    """The worker needs an event loop of its own, and Playwright has this thread's."""
    with ThreadPoolExecutor(1) as thread:
        return f"runs/{thread.submit(trial.run, snapshot).result()['id']}"


def test_commentary_is_previewed_and_outlives_a_refused_release(browser, trial):
    trial.lock_plan()
    snapshot, site = trial.supply(100), trial.site
    with browser.new_context(java_script_enabled=False, base_url=f"{site.url}/trials/{trial.id}/") as context:
        cookies = site.person("statistician").cookies
        context.add_cookies([{"name": name, "value": value, "url": site.url} for name, value in cookies.items()])
        page = context.new_page()
        page.goto(new_run(trial, snapshot))
        page.get_by_text("Upload a table or figure").click()
        attach(page, "File", Upload("sites.csv", LETTERED))
        page.get_by_label("Title").fill("Deaths by site")
        press(page, "Upload")
        page.get_by_label("Your commentary").fill("A first thought.")
        press(page, "Save and preview")
        shows(page, "A first thought.")
        shows(page, "Made elsewhere: Deaths by site")

        follow(page, "Back to the run")
        page.get_by_label("Your commentary").fill("An hour of work.")
        trial.amend(EXAMPLE.plan_text + "# amended\n")
        press(page, "Release to the board")
        expect(page.get_by_role("alert")).to_contain_text("The plan has been amended")
        expect(page.get_by_label("Your commentary")).to_have_value("An hour of work.")

        page.goto(new_run(trial, snapshot))
        shows(page, "This text is from an earlier run")
        press(page, "Release to the board")
        shows(page, "An hour of work.")
