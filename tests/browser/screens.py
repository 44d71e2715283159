"""Real Chromium, and checks that any page must pass."""

from axe_playwright_python.sync_playwright import Axe

from tests.processes import find_program

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 360, "height": 740}
WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


def launch_chromium(playwright):
    return playwright.chromium.launch(
        executable_path=find_program("chromium", "chromium-browser", "google-chrome"),
        args=[
            "--disable-gpu",
            "--disable-quic",
            "--autoplay-policy=document-user-activation-required",
        ],
    )


def assert_accessible(page):
    """axe finds no violation of WCAG 2.2 AA, in either theme."""
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        found = Axe().run(page, options={"runOnly": WCAG_22_AA, "resultTypes": ["violations"]})
        assert found.violations_count == 0, f"{theme}: {found.generate_report()}"


def assert_fits(page):
    """The whole page is on the screen."""
    size = page.evaluate(
        "(({ scrollWidth: w, scrollHeight: h }) => [w, h])(document.documentElement)"
    )
    assert size == [page.viewport_size["width"], page.viewport_size["height"]]


def press(page, name):
    page.get_by_role("button", name=name).click()


def keys(page, text):
    """Type, with a tab or a newline standing for that key."""
    for letter in text:
        page.keyboard.press({"\t": "Tab", "\n": "Enter", " ": "Space"}.get(letter, letter))
