import os
import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.screens import LAPTOP, LAUNCHERS, LISTEN
from tests.cast import PASSWORD, make_user

expect.set_options(timeout=20_000)

NETWORK_ERRORS = (
    "Failed to load resource",
    "WebSocket connection",
    "when fetching the script",  # A service worker's.
    "htmx:afterRequest",
    "htmx:send",
    "htmx:timeout",
    "Response Status Error",
)
# Firefox reports these as if they were a script's own errors.
LOST_IN_FIREFOX = re.compile(
    "establish a connection to the server|was interrupted while|Loading failed for the"
)


@pytest.fixture(scope="module")
def launch():
    """Gives the browser of that name. One runs at a time."""
    running = {}

    def browser_named(name):
        if name not in running:
            if running:
                running.popitem()[1].close()
            running[name] = LAUNCHERS[name](playwright)
        return running[name]

    # Playwright runs an event loop in this thread, which Django would take for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield browser_named
        for browser in running.values():
            browser.close()


@pytest.fixture(scope="module")
def engine():
    """`in_both_browsers` overrides this."""
    return "chromium"


@pytest.fixture
def chromium(launch):
    return launch("chromium")


@pytest.fixture
def browser(launch, engine):
    return launch(engine)


@pytest.fixture
def new_page(browser):
    """Opens pages, each in its own browser. A script error or a policy breach fails the test."""
    errors = []

    def note(message):
        # The browser also reports refused requests and lost connections, which tests bring about.
        if message.type == "error" and not any(each in message.text for each in NETWORK_ERRORS):
            errors.append(message.text)

    def note_exception(error):
        if not LOST_IN_FIREFOX.search(str(error)):
            errors.append(str(error))

    with ExitStack() as contexts:

        def open_page(url, *, size=LAPTOP, **options):
            context = contexts.enter_context(
                browser.new_context(base_url=url, viewport=size, **options)
            )
            context.add_init_script(LISTEN)
            page = context.new_page()
            page.on("console", note)
            page.on("pageerror", note_exception)
            return page

        yield open_page
    assert errors == []


@pytest.fixture
def visit(browser, server, new_page):
    """Logs in through the form, and returns that role's home page."""

    def log_in(region, role, hospital=None, **options):
        page = new_page(server.url, **options)
        page.goto("/")
        page.get_by_label("Username").fill(make_user(region, role, hospital).name)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Log in").click()
        page.wait_for_url(lambda url: "/login/" not in url)
        return page

    return log_in
