"""Whom each contact reaches, and how its last page or call went."""

from dataclasses import dataclass

from django.db.models import Max, QuerySet

from apps.notifications import calls, carriers
from apps.notifications.models import Call, Contact, Page
from apps.notifications.services.route import Route


@dataclass(frozen=True)
class Standing:
    contact: Contact
    route: Route
    last: Page | Call | None

    @property
    def has_failed(self) -> bool:
        """A call that nobody picked up has not: the line works."""
        if self.last is None:
            return False
        if self.last.state == Page.State.PENDING:
            return bool(self.last.cause)
        is_failed = self.last.state in {Page.State.FAILED, Call.State.FAILED}
        return is_failed or self.last.cause == calls.UNHEARD

    @property
    def trouble(self) -> str:
        """Why it may not work now. Blank if nothing is known against it."""
        if self.route.problem or self.last is None or not self.has_failed:
            return self.route.problem
        return f"The last try failed. {self.last.cause}".strip()


def standings(contacts: QuerySet[Contact]) -> list[Standing]:
    pages = Page.objects.filter(contact__in=contacts).exclude(state=Page.State.HELD)
    last = _latest(pages) | _latest(Call.objects.filter(contact__in=contacts))
    listed = contacts.select_related("hospital", "region__mail_account", "region__twilio_account")
    return [
        Standing(contact, carriers.route_of(contact), last.get(contact.pk))
        for contact in listed.order_by("hospital__name", "label", "pk")
    ]


def _latest(tries: QuerySet[Page] | QuerySet[Call]) -> dict[int, Page | Call]:
    ids = tries.values("contact").annotate(latest=Max("pk")).values_list("latest", flat=True)
    return {each.contact_id: each for each in tries.model.objects.filter(pk__in=ids)}
