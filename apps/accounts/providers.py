"""A region's OpenID Connect providers, and whose account at one opens which login.

A provider only says who someone is. It makes no login and gives no role, and no name or mail
address that it sends is matched to anything.
"""

from dataclasses import dataclass

from django.db import IntegrityError, transaction

from apps.accounts import links
from apps.accounts.grants import set_password
from apps.accounts.history import record, record_for
from apps.accounts.models import LinkedAccount, Provider, User
from apps.accounts.second_factors import has_second_factor, is_required_of
from apps.core.refusals import Conflict, Forbidden, NotFound
from apps.regions.models import Region


@dataclass(frozen=True)
class Identity:
    """Who a provider says that someone is."""

    provider: Provider
    subject: str
    label: str


def save_provider(provider: Provider, *, by: str) -> None:
    """The issuer is asked first, so that a slip shows now and not at somebody's login."""
    from apps.accounts import oidc

    is_new = provider._state.adding
    if is_new:
        provider.issuer = oidc.discover_issuer(provider.issuer)
    trust = "Its" if provider.asks_second_factor else "Our"
    try:
        with transaction.atomic():
            provider.save(force_insert=is_new)
            did = f"{'Added' if is_new else 'Changed'} the provider {provider} ({provider.issuer})"
            record(provider.region, by, f"{did}. {trust} second factor is used.")
    except IntegrityError:
        raise Conflict("Another provider has that short name.", field="slug") from None


@transaction.atomic
def remove_provider(provider: Provider, *, by: str) -> None:
    record(provider.region, by, f"Removed the provider {provider}, and its links to logins.")
    provider.delete()


def providers_for(user: User) -> list[Provider]:
    """Those whose issuer every region of hers has added: one region cannot speak for another."""
    regions = set(user.grants.current().values_list("region", flat=True))
    added = list(Provider.objects.filter(region__in=regions))
    return [
        provider
        for provider in added
        if regions == {each.region_id for each in added if each.issuer == provider.issuer}
    ]


def stands_for_second_factor(provider: Provider, user: User) -> bool:
    regions = Region.objects.filter(grants__in=user.grants.current())
    alike = Provider.objects.filter(issuer=provider.issuer, region__in=regions)
    return not alike.filter(asks_second_factor=False).exists()


def user_for(identity: Identity) -> User:
    linked = identity.provider.accounts.filter(subject=identity.subject).first()
    if linked is None:
        raise Forbidden(
            f"{identity.provider} knows you as {identity.label}, but no login here is linked to "
            "that account. Open your invitation, or ask your administrator for one."
        )
    _require_trusted(identity.provider, linked.user)
    return linked.user


@transaction.atomic
def link(user: User, identity: Identity) -> None:
    provider = identity.provider
    _require_trusted(provider, user)
    provider.accounts.filter(user=user).delete()
    _, is_new = provider.accounts.get_or_create(
        subject=identity.subject, defaults={"user": user, "label": identity.label}
    )
    if not is_new:
        raise Conflict(f"{identity.label} at {provider} is linked to another login already.")
    record_for(user, user.username, f"Linked the account {identity.label} at {provider}.")


def providers_for_invited(user: User) -> list[Provider]:
    """None for a login with a second factor, which a link and any account would get round."""
    return [] if has_second_factor(user) else providers_for(user)


@transaction.atomic
def accept_invitation(token: str, identity: Identity) -> User:
    """Like choosing a password, it shuts out whoever had the login before."""
    user = links.use(token)
    if identity.provider not in providers_for_invited(user):
        raise Forbidden(f"This link cannot be used with {identity.provider}. Choose a password.")
    set_password(user, None)
    link(user, identity)
    return user


@transaction.atomic
def unlink(user: User, account_id: int) -> None:
    linked = LinkedAccount.objects.filter(user=user, pk=account_id).first()
    if linked is None:
        raise NotFound("You have no such linked account.")
    linked.delete()
    if not user.can_log_in:
        raise Conflict("That is your only way to log in. Choose a password first.")
    record_for(user, user.username, f"Unlinked the account {linked.label} at {linked.provider}.")


@transaction.atomic
def add_password(user: User, password: str) -> None:
    """For someone who has only a provider, against the day when it is down."""
    if user.has_usable_password():
        raise Conflict("You have a password already. Your administrator can reset it.")
    if is_required_of(user) and not has_second_factor(user):
        raise Conflict("Your role needs a second factor beside a password. Set one up first.")
    user.set_password(password)
    user.save(update_fields=["password"])
    record_for(user, user.username, "Chose a password.")


def _require_trusted(provider: Provider, user: User) -> None:
    if provider not in providers_for(user):
        raise Forbidden(f"{user} has a role in a region that does not use {provider}.")
