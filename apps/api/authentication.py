from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from apps.accounts.actors import STAFF_ROLES
from apps.accounts.grants import grant_for_header
from apps.accounts.models import Grant


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[None, Grant] | None:
        header = request.headers.get("Authorization")
        if not header:
            return None
        if grant := grant_for_header(header):
            return None, grant
        raise AuthenticationFailed("That token is unknown or revoked. Send `Bearer TOKEN`.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class HasToken(BasePermission):
    """What a token may do is decided in `incidents.access`."""

    message = "This route is not for your role."

    def has_permission(self, request: Request, view: object) -> bool:
        roles = getattr(view, "roles", STAFF_ROLES)
        return isinstance(request.auth, Grant) and request.auth.role in roles


class BearerTokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
