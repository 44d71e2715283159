"""Single sign-on, an authenticator app and a passkey, in Chromium."""

import pytest
from playwright.sync_api import expect

from apps.accounts.required_factors import require_second_factor
from tests.accounts.devices import Organization, Phone
from tests.browser.screens import PHONE, assert_accessible, press
from tests.cast import PASSWORD, make_user

pytestmark = pytest.mark.slow


def follow(page, name):
    page.get_by_role("link", name=name).click()


def heading(page, name):
    expect(page.get_by_role("heading", name=name, level=1)).to_be_visible()
    assert_accessible(page)


def log_in(page, name):
    page.context.clear_cookies()
    page.goto("/roles/")
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in", exact=True).click()


def answer_as(page, subject):
    page.get_by_placeholder("sub").fill(subject)
    press(page, "Authorize")


def test_a_provider_is_added_used_and_lost(region, visit, new_page, server):
    admin, dana = visit(region, "admin"), new_page(server.url, size=PHONE)
    # The provider's own page asks for a style sheet on the internet.
    dana.route("https://**", lambda route: route.abort())
    with Organization("St. Peter", "st-peter", site=server.url) as provider:
        admin.goto("/setup/sign-in/")
        follow(admin, "Add a provider")
        heading(admin, "Add a provider")
        for name, value in provider.form.items():
            admin.locator(f"[name={name}]").fill(value)
        press(admin, "Save")
        heading(admin, "Sign-in")
        follow(admin, "People")
        admin.get_by_label("Username").fill("dana")
        admin.get_by_label("Role").select_option("auditor")
        press(admin, "Invite")

        dana.goto(admin.locator("#link1").input_value())
        press(dana, "Log in with St. Peter")
        answer_as(dana, "dana@example.org")
        dana.wait_for_url("**/review/")
        dana.context.clear_cookies()
        dana.goto("/account/")
        heading(dana, "Log in")
        press(dana, "Log in with St. Peter")
        answer_as(dana, "dana@example.org")
        heading(dana, "How you log in")
        follow(dana, "Choose a password")
        dana.get_by_label("Password", exact=True).fill(PASSWORD)
        dana.get_by_label("Password again").fill(PASSWORD)
        press(dana, "Save")
        expect(dana.get_by_text("You can now also log in as dana")).to_be_visible()

    dana.context.clear_cookies()
    dana.goto("/login/")
    press(dana, "Log in with St. Peter")
    expect(dana.get_by_text("St. Peter is not answering")).to_be_visible()
    log_in(dana, "dana")
    heading(dana, "Your roles")


def test_a_required_passkey_is_made_used_and_lost(region, new_page, server):
    require_second_factor(region, ["auditor"], by="a test")
    name = make_user(region, "auditor").name
    page = new_page(f"http://localhost:{server.port}")  # A passkey needs a host's name.
    devtools = page.context.new_cdp_session(page)
    devtools.send("WebAuthn.enable")
    options = {"protocol": "ctap2", "transport": "usb", "automaticPresenceSimulation": True}
    key = devtools.send("WebAuthn.addVirtualAuthenticator", {"options": options})

    log_in(page, name)
    heading(page, "Set up a second factor")
    follow(page, "Add a passkey")
    heading(page, "Add a passkey")
    press(page, "Add it")
    heading(page, "Keep these recovery codes")
    recovery_code = page.locator("li code").first.inner_text()
    follow(page, "I have kept them")
    heading(page, "Your roles")

    log_in(page, name)
    heading(page, "One more step")
    press(page, "Use your passkey")
    heading(page, "Your roles")

    devtools.send("WebAuthn.clearCredentials", key)
    log_in(page, name)
    press(page, "Use your passkey")
    expect(page.get_by_role("alert")).to_have_text("No passkey was given. Try again.")
    page.get_by_label("Code").fill(recovery_code)
    page.get_by_role("button", name="Log in", exact=True).click()
    heading(page, "Your roles")

    page.goto("/account/")
    follow(page, "Use an authenticator app")
    heading(page, "Set up an authenticator app")
    page.get_by_label("Code").fill(Phone(page.locator("#secret").inner_text()).code())
    press(page, "Turn it on")
    expect(page.get_by_text("Your authenticator app is set up.")).to_be_visible()
