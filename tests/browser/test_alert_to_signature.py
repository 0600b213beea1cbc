"""The chair follows an alert, and later signs a size of the board's own, in Chromium without JavaScript."""

from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from tests.browser.steps import press, shows
from tests.support.site import ok
from tests.support.watched import ALARMING, PLAN, upload


def test_the_chair_reads_an_alert_and_signs_the_boards_own_size(browser, trial):
    trial.lock_plan(PLAN)
    ok(trial.upload_key(ALARMING))
    # The worker needs an event loop of its own, and Playwright has this thread's.
    with ThreadPoolExecutor(1) as thread:
        review = thread.submit(trial.review, upload(trial)).result()
    trial.vote(review, "modify")
    site = trial.site
    with browser.new_context(java_script_enabled=False, base_url=f"{site.url}/trials/{trial.id}/") as context:
        cookies = site.person("chair").cookies
        context.add_cookies([{"name": name, "value": value, "url": site.url} for name, value in cookies.items()])
        page = context.new_page()
        page.goto("/")
        page.locator(f'a[href="/trials/{trial.id}/alerts"]').click()
        shows(page, "Grade 4 <events>: the pause rule is met")

        page.goto(f"reviews/{review['id']}/recommendation")
        shows(page, "A guideline is met at this review")
        page.get_by_label("Continue.").check()
        press(page, "Preview")
        expect(page.get_by_role("alert")).to_contain_text("reason for going on")
        page.get_by_label("Modify.").check()
        page.get_by_text("Choose a new size").click()
        page.get_by_label("Size of the final analysis").fill("80")
        page.get_by_label("The board's reason").fill("More safety data\nis needed.")
        press(page, "Preview")
        shows(page, "from 60 to 80 subjects")
        press(page, "Change it")
        expect(page.get_by_label("Size of the final analysis")).to_have_value("80")
        press(page, "Preview")
        credentials = site.credentials("chair")
        page.get_by_label("Your password").fill(credentials["password"])
        page.get_by_label("Authenticator code").fill(credentials["code"])
        press(page, "Sign and send")
        shows(page, "Its reason: More safety data is needed.")
    assert ok(trial.get("sponsor"))["recommendations"][0]["adaptations"][0]["size"] == 80
