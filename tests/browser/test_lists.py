"""From a count to its subjects and a profile, on a phone, in Chromium without JavaScript."""

from playwright.sync_api import expect

from tests.browser.steps import follow, press, shows


def test_a_member_follows_a_count_to_a_profile(browser, site, known):
    with browser.new_context(java_script_enabled=False, viewport={"width": 375, "height": 700}) as context:
        cookies = site.person("member").cookies
        context.add_cookies([{"name": name, "value": value, "url": site.url} for name, value in cookies.items()])
        page = context.new_page()
        page.goto(f"{site.url}/trials/{known['trial_id']}/reviews/{known['review_id']}/closed-report")
        count = page.locator(".callout", has_text="Deaths so far").get_by_role("link").first
        deaths = int(count.inner_text())
        count.click()
        expect(page.locator("tbody tr")).to_have_count(deaths)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375

        subject = page.locator("tbody th").last.inner_text()
        page.get_by_text("Filter and sort").click()
        page.get_by_label("Text to find").fill(subject)
        press(page, "Apply")
        shows(page, f"1 of {deaths} subjects")
        follow(page, subject)
        expect(page.get_by_role("img", name="by study day")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
