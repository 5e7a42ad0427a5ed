"""What browser tests share."""

import os
import shutil

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.make import PASSWORD
from tests.support.services import missing

# A busy machine is slow, and no test here is about speed.
expect.set_options(timeout=30_000)

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


def chromium_path():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None) or missing("Chromium")


def sign_in(page, user):
    page.goto("/accounts/login/")
    page.locator("[name=login]").fill(user.username)
    page.locator("[name=password]").fill(PASSWORD)
    page.get_by_role("button", name="Sign in", exact=True).click()
    page.wait_for_url(lambda url: "/accounts/login/" not in url)


def type_answers(page, entries):
    for name, text in entries.items():
        field = page.locator(f'[name="answer-{name}"]').first
        if field.get_attribute("type") in ("radio", "checkbox"):
            for key in text.split(","):
                page.locator(f'[name="answer-{name}"][value="{key}"]').check()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(text)
        else:
            field.fill(text)


def assert_accessible(page):
    """No WCAG 2.2 AA violation in light or dark, and no sideways scrolling on a phone."""
    size = page.viewport_size
    for scheme, width in (("dark", 375), ("light", size["width"])):
        page.emulate_media(color_scheme=scheme)
        page.set_viewport_size({"width": width, "height": size["height"]})
        results = Axe().run(page, options={"runOnly": WCAG_22_AA, "resultTypes": ["violations"]})
        assert not results.violations_count, f"{page.url} in {scheme}:\n{results.generate_report()}"
        assert page.evaluate("document.documentElement.scrollWidth") <= width, f"{page.url} is too wide"
