"""Speaking OpenID Connect, through django-allauth. Import this only where it is used.

allauth is stopped as soon as it knows who someone is, so it never makes or logs in a user.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ipaddress import ip_address
from typing import Any, NoReturn
from urllib.parse import urlsplit

import requests
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp, SocialLogin
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.http import HttpRequest
from django.utils.functional import cached_property

from apps.accounts.models import Provider
from apps.accounts.providers import Identity
from apps.core import limits
from apps.core.refusals import Refusal

logger = logging.getLogger(__name__)

DISCOVERY = "/.well-known/openid-configuration"
ENDPOINTS = ("issuer", "authorization_endpoint", "token_endpoint")
BAD_ANSWER = (requests.RequestException, ValueError, KeyError, TypeError)


class Unavailable(Refusal):
    status = 502


class _Identified(Exception):
    def __init__(self, login: SocialLogin) -> None:
        self.login = login


class Adapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> NoReturn:
        raise _Identified(sociallogin)

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, exception: Exception | None, **details: Any
    ) -> NoReturn:
        if isinstance(exception, requests.RequestException):
            raise exception
        if exception:
            raise Unavailable(
                f"{provider.name} did not confirm the login. Use your password, and ask your "
                "administrator to check its client ID and secret."
            )
        raise Refusal(f"Logging in with {provider.name} was refused, canceled or too slow.")


class Conversation(OpenIDConnectOAuth2Adapter):  # type: ignore[misc]
    """One request's dealings with a provider."""

    def __init__(self, request: HttpRequest, provider: Provider, callback_url: str) -> None:
        super().__init__(request, provider.slug)
        self.provider, self.callback_url = provider, callback_url

    def begin(self, purpose: dict[str, Any], *, ask_again: bool) -> str:
        """Where to send the browser. `purpose` stays in the session, and `finish` returns it."""
        asked = {"prompt": "login"} if ask_again else {}
        with self._answering():
            leaving = self.get_provider().redirect(
                self.request, "login", data=purpose, auth_params=asked
            )
        return str(leaving.url)

    def finish(self) -> tuple[Identity, dict[str, Any]]:
        try:
            with self._answering():
                OAuth2CallbackView.adapter_view(self)(self.request)
        except _Identified as identified:
            login = identified.login
            identity = Identity(self.provider, login.account.uid, _label(login))
            return identity, login.state["data"]
        raise self._nameless()

    def complete_login(self, *args: Any, **kwargs: Any) -> SocialLogin:
        with suppress(ImproperlyConfigured):  # How allauth refuses a subject that is too long.
            login = super().complete_login(*args, **kwargs)
            if login.account.uid and (login.account.uid + _label(login)).isprintable():
                return login
        raise self._nameless()

    def get_provider(self) -> OpenIDConnectProvider:
        app = SocialApp(
            provider=OpenIDConnectProvider.id,
            provider_id=self.provider.slug,
            name=self.provider.name,
            client_id=self.provider.client_id,
            secret=self.provider.secret,
            # Only the ID token is checked for its issuer and audience, so nothing else is read.
            settings={"oauth_pkce_enabled": True, "fetch_userinfo": False},
        )
        ours = OpenIDConnectProvider(self.request, app=app)
        ours.get_oauth2_adapter = lambda request: self
        return ours

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return self.callback_url

    @cached_property
    def openid_config(self) -> dict[str, Any]:
        return _configuration(self.provider.issuer)

    def _nameless(self) -> Refusal:
        return Refusal(f"{self.provider} did not say who you are.")

    @contextmanager
    def _answering(self) -> Iterator[None]:
        try:
            yield
        except BAD_ANSWER as error:
            logger.warning("The provider %s failed: %s", self.provider.slug, type(error).__name__)
            raise Unavailable(
                f"{self.provider} is not answering. Log in with your password, or ask your "
                "administrator for a link to choose one."
            ) from None


def discover_issuer(address: str) -> str:
    """The issuer, as the provider at this address spells it."""
    address = address.removesuffix(DISCOVERY)
    if not _is_secure(address):
        raise Refusal("The address must start with https://.", field="issuer")
    try:
        return str(_configuration(address)["issuer"])
    except requests.exceptions.SSLError:
        raise Refusal("This server does not trust its certificate.", field="issuer") from None
    except (requests.ConnectionError, requests.Timeout):
        raise Refusal("This server got no answer from that address.", field="issuer") from None
    except BAD_ANSWER:
        wrong = f"Its {DISCOVERY} must name it as the issuer, with https endpoints, and does not."
        raise Refusal(wrong, field="issuer") from None


def _label(login: SocialLogin) -> str:
    """For people to know the account by. Nothing is matched to it."""
    claims = login.account.extra_data.get("id_token", {})
    label = claims.get("email") or claims.get("preferred_username") or login.account.uid
    return str(label)[: limits.NAME_LENGTH]


def _configuration(issuer: str) -> dict[str, Any]:
    if not connection.in_atomic_block:
        connection.close()  # A provider that hangs must not hold a connection that a load needs.
    issuer = issuer.rstrip("/")
    timeout = settings.SOCIALACCOUNT_REQUESTS_TIMEOUT
    answer = requests.get(issuer + DISCOVERY, timeout=timeout, allow_redirects=False)
    answer.raise_for_status()
    found: dict[str, Any] = answer.json()
    if not all(_is_secure(str(found[key])) for key in ENDPOINTS):
        raise ValueError("an endpoint without TLS")
    if found["issuer"].rstrip("/") != issuer:
        raise ValueError("another issuer")
    return found


def _is_secure(address: str) -> bool:
    """An ID token is believed because it comes straight from the provider, over TLS."""
    try:
        parts = urlsplit(address)
        if parts.scheme != "http":
            return parts.scheme == "https"
        return parts.hostname == "localhost" or ip_address(parts.hostname or "").is_loopback
    except ValueError:
        return False
