"""From CSV files to a released report, with no YAML typed: Chromium at phone width, without JavaScript."""

from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from app.trials.worker import work_until_idle
from tests.browser.steps import attach, follow, press, shows
from tests.support.basics import ok, synthetic
from tests.support.plan_forms import Editor

WITH_SURVIVORS = """\
title: A small trial
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject}
enrolment: {target: 200}
populations: {alive: {label: Survivors, where: {column: died, is: N}}}
endpoints: {death: {label: Death, type: binary, column: died, better: lower, expected: {control: 0.4, treatment: 0.2}}}
rules:
  primary:
    type: boundaries
    endpoint: death
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: lan-demets-obrien-fleming}
    harm: {method: lan-demets-pocock, alpha: 0.025}
reviews: [{name: Interim review, subjects: 100}, {name: Final analysis, subjects: 200}]
"""


def statisticians_page(browser, trial, **options):
    context, cookies = browser.new_context(**options), trial.site.person("statistician").cookies
    context.add_cookies([{"name": name, "value": value, "url": trial.site.url} for name, value in cookies.items()])
    page = context.new_page()
    page.goto(f"{trial.site.url}/trials/{trial.id}/plan")
    return page


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_csv_files_become_a_released_report(browser, trial):
    data = synthetic(100)
    page = statisticians_page(browser, trial, java_script_enabled=False, viewport={"width": 390, "height": 800})
    follow(page, "Write the plan in forms")
    attach(page, "Sample files", data.blinded[0], data.key)
    page.get_by_text("Guide the guesses").click()
    page.get_by_label("Column of the primary outcome").fill("died")
    press(page, "Read the files")
    page.get_by_label("Subjects to enrol").fill("two hundred")
    press(page, "Save")
    expect(page.get_by_label("Subjects to enrol")).to_have_value("two hundred")
    shows(page, "1 to mend")
    page.get_by_label("Subjects to enrol").fill("200")
    press(page, "Endpoints")
    press(page, "Edit primary")
    page.get_by_label("Label (needed)").fill("Death within 28 days")
    page.get_by_label("Window, in days").fill("28")
    assert fits_the_screen(page)
    press(page, "Rules")
    press(page, "Edit efficacy")
    page.get_by_role("group", name="Efficacy").get_by_label("Method (needed)").first.select_option("lan-demets-pocock")
    press(page, "Save")
    # The published bounds of Pocock-type spending at two equal looks, two-sided 0.05, are 2.157 and 2.201.
    shows(page, "2.157")
    assert fits_the_screen(page)
    press(page, "Check and finish")
    shows(page, "The plan can read the sample files")
    press(page, "Rehearse the closed report")
    shows(page, "Dry run on a dummy key")
    follow(page, "Back to the plan")
    follow(page, "Check and finish")
    press(page, "Make it the draft")
    press(page, "Lock plan")
    shows(page, "It is in force")

    ok(trial.upload_key(data.key))
    ok(trial.upload(data.blinded[:1], data.cutoff))
    follow(page, "Reviews")
    press(page, "Run review")
    # The worker needs an event loop of its own, and Playwright has this thread's.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(work_until_idle, trial.site.store).result()
    # The page refreshes itself.
    shows(page, "The reports are ready")
    press(page, "Release to the board")
    [review] = ok(trial.get("member", "/reviews"))
    assert "Death within 28 days" in ok(trial.page("member", f"/reviews/{review['id']}/closed-report"))

    scripted = statisticians_page(browser, trial)
    scripted.goto(f"{scripted.url}/editor/form?at=rules.0")
    scripted.get_by_label("Method (needed)").first.select_option("lan-demets-obrien-fleming")
    # O'Brien-Fleming-type spending at the same looks: 2.9626 and 1.9686.
    expect(scripted.locator("#outlook")).to_contain_text("2.9626")
    assert "lan-demets-pocock" in ok(trial.page("statistician", "/plan/editor/plan.yaml"))


def test_a_warning_is_answered_on_its_own_form_and_the_bounds_fit_beside_theirs(browser, trial):
    Editor(trial).load(WITH_SURVIVORS)
    page = statisticians_page(browser, trial, viewport={"width": 1280, "height": 800})
    editor = f"{page.url}/editor"
    page.goto(f"{editor}/finish")
    shows(page, "The population “Survivors” reads died")
    page.goto(f"{editor}/form?at=populations.0")
    shows(page, "The population “Survivors” reads died")
    page.locator("#plan-form summary").last.click()
    page.get_by_label("Open", exact=True).select_option(label="No")
    press(page, "Save")
    shows(page, "Saved.")
    expect(page.get_by_text("The open report leaves out")).to_have_count(0)

    page.goto(f"{editor}/form?at=rules.0")
    bounds = page.get_by_role("group", name="The bounds", exact=True)
    assert bounds.evaluate("table => table.scrollWidth <= table.clientWidth")
    assert bounds.bounding_box()["x"] > page.locator("#plan-form").bounding_box()["x"]
