"""What people log in with: a phone's authenticator app, and an organization's provider."""

import base64
import re
import time
from contextlib import ExitStack

import httpx
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from apps.accounts.models import Provider
from apps.accounts.providers import save_provider
from tests.cast import PASSWORD


class Phone:
    """Its codes come from another library than the one that checks them."""

    def __init__(self, secret):
        self.app = TOTP(base64.b32decode(secret), 6, SHA1(), 30)

    def code(self, seconds_fast=0):
        return self.app.generate(time.time() + seconds_fast).decode()


def log_in(name, password=PASSWORD):
    browser = Client()
    assert browser.post("/login/", {"username": name, "password": password}).status_code == 302
    return browser


def is_in(browser):
    return browser.get("/roles/").status_code == 200


def set_up_app(browser):
    """Return the phone, and the recovery codes that the page showed."""
    phone = Phone(browser.get("/account/app/").context["secret"])
    shown = browser.post("/account/app/", {"code": phone.code()}).text
    return phone, re.findall(r"<code>(\d{4}-\d{4})</code>", shown)


def enter_code(browser, code):
    return browser.post("/login/second-factor/", {"code": code}, follow=True)


class Organization(ExitStack):
    """A real OpenID Connect server on loopback, which checks its clients' secrets."""

    def __init__(self, name, slug, *, site="http://testserver"):
        from oidc_provider_mock import run_server_in_thread

        super().__init__()
        server = self.enter_context(run_server_in_thread(require_client_registration=True))
        self.issuer = f"http://localhost:{server.server_port}"
        self.http = self.enter_context(httpx.Client(trust_env=False, timeout=60))
        wanted = {
            "redirect_uris": [f"{site}/login/with/{slug}/back/"],
            "token_endpoint_auth_method": "client_secret_post",
        }
        client = self.http.post(f"{self.issuer}/oauth2/clients", json=wanted).json()
        self.slug = slug
        self.form = {
            "name": name,
            "slug": slug,
            "issuer": self.issuer,
            "client_id": client["client_id"],
            "secret": client["client_secret"],
        }

    def add_to(self, region, **changes):
        save_provider(Provider(region=region, **self.form | changes), by="a test")
        return self

    def answer(self, leaving, **form):
        """The address to which the provider sends the browser back."""
        return self.http.post(leaving.context["address"], data=form).headers["Location"]

    def vouch(self, browser, leaving, subject):
        return browser.get(self.answer(leaving, sub=subject), follow=True)

    def log_in(self, browser, subject, query=""):
        return self.vouch(browser, browser.post(f"/login/with/{self.slug}/{query}"), subject)

    def link(self, browser, subject):
        return self.vouch(browser, browser.post(f"/account/link/{self.slug}/"), subject)

    def accept(self, browser, invitation, subject):
        return self.vouch(browser, browser.post(invitation, {"provider": self.slug}), subject)
