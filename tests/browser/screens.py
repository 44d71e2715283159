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
