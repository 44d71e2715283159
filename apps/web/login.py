"""The login form."""

import secrets
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import salted_hmac

from apps.accounts.models import Provider
from apps.web import guessing

BROWSER_KNOWN_FOR = timedelta(days=400)  # The longest that browsers keep a cookie.


class LoginForm(AuthenticationForm):
    request: HttpRequest
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That name and password do not match. Your administrator can reset them.",
        "crowded": "Too many wrong passwords are coming from your network. Try again in 5 seconds.",
    }

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        name = self.cleaned_data["username"].lower()
        cookie = _cookie_for(name)
        allowed = guessing.allowances(
            name=name,
            address=self.request.META.get("REMOTE_ADDR", ""),
            browser=self.request.get_signed_cookie(cookie, None, max_age=BROWSER_KNOWN_FOR),
        )
        if not guessing.wait_turn(allowed):
            raise ValidationError(self.error_messages["crowded"], code="crowded")
        cleaned = super().clean()
        guessing.forgive(allowed)
        return cleaned


class Login(LoginView):
    form_class = LoginForm
    template_name = "web/login.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(providers=Provider.objects.all(), **context)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        response.set_signed_cookie(
            _cookie_for(form.get_user().get_username()),
            secrets.token_urlsafe(12),
            max_age=BROWSER_KNOWN_FOR,
            path=self.request.path,
            secure=settings.SESSION_COOKIE_SECURE,
            httponly=True,
            samesite="Lax",
        )
        return response

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error("__all__", "crowded"):
            response.status_code = 429
            response["Retry-After"] = 5
        return response


def _cookie_for(name: str) -> str:
    """One for each person, since a desk is shared. Its signature covers its name."""
    return f"known_{salted_hmac('known browser', name, algorithm='sha256').hexdigest()[:16]}"
