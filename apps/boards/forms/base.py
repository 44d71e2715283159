"""What the forms of all actions have in common."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar
from urllib.parse import urlencode
from uuid import uuid4

from django import forms
from django.http import QueryDict
from django.urls import reverse

from apps.accounts.actors import Actor
from apps.core.refusals import NotFound
from apps.incidents.access import Part
from apps.incidents.models import Incident, Load, Patient
from apps.regions.models import Hospital

T = TypeVar("T")


@dataclass(frozen=True)
class Subject:
    """Who is acting, and on what."""

    actor: Actor
    incident: Incident
    part: Part
    hospital: Hospital | None = None
    load: Load | None = None
    patient: Patient | None = None


@dataclass(frozen=True)
class Offer:
    """A button that opens an action's form or, if it asks nothing, performs it."""

    label: str
    url: str
    at_once: bool


def action_url(name: str, incident_id: int, **about: object) -> str:
    query = urlencode({key: value for key, value in about.items() if value})
    return reverse("boards:do", args=[incident_id, name]) + (f"?{query}" if query else "")


class KeyedForm(forms.Form):
    """Each blank form has its own key, so that sending it twice acts once."""

    key = forms.CharField(
        widget=forms.HiddenInput, max_length=64, required=False, initial=lambda: uuid4().hex
    )

    def renew_key(self) -> None:
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["key"] = uuid4().hex


class ActionForm(KeyedForm):
    by_name: ClassVar[dict[str, type["ActionForm"]]] = {}

    name: ClassVar[str]
    label: ClassVar[str]  # On the button that opens it.
    button: ClassVar[str] = ""  # On the button that sends it, if that says something else.
    explanation: ClassVar[str] = ""
    parts: ClassVar[tuple[Part, ...]]  # Who is shown it. The action itself decides who may.
    at_once: ClassVar[bool] = False
    opens_board: ClassVar[bool] = False  # Wherever it was pressed, her work is now there.
    page: ClassVar[str] = "boards/forms/action.html"

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            cls.by_name[cls.name] = cls

    def __init__(
        self, subject: Subject, data: QueryDict | None = None, *, inline: bool = False
    ) -> None:
        self.subject, self.inline = subject, inline
        self.actor, self.incident = subject.actor, subject.incident
        self.words = self.incident.plan.words
        super().__init__(data, auto_id=f"{'inline' if inline else 'dialog'}-{self.name}-%s")
        self.prepare()

    def prepare(self) -> None:
        """Fit the fields, and their first values, to the subject."""

    @abstractmethod
    def perform(self, **values: Any) -> str:
        """Call the action, and say what was done."""

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return not subject.incident.ended_at

    @classmethod
    def url_for(cls, subject: Subject, *, inline: bool = False) -> str:
        about = {name: getattr(subject, name) for name in ("hospital", "load", "patient")}
        ids = {name: each.pk for name, each in about.items() if each}
        return action_url(cls.name, subject.incident.pk, inline=int(inline), **ids)

    @property
    def url(self) -> str:
        return self.url_for(self.subject, inline=self.inline)

    @property
    def title(self) -> str:
        about = self.subject.patient or self.subject.load or self.subject.hospital
        return f"{about}: {self.label[0].lower()}{self.label[1:]}" if about else self.label

    @property
    def related(self) -> list[Offer]:
        return []

    def choose_from(self, name: str, choices: Any) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices


def offers(subject: Subject, *wanted: type[ActionForm]) -> list[Offer]:
    return [
        Offer(form.label, form.url_for(subject), form.at_once)
        for form in wanted
        if subject.part in form.parts and form.applies_to(subject)
    ]


def named(thing: T | None) -> T:
    if thing is None:
        raise NotFound("The address does not say what this is about.")
    return thing
