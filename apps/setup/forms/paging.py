from typing import Any

from django import forms
from django.db.models import Q

from apps.core import limits
from apps.core.refusals import Refusal
from apps.notifications import phone_numbers
from apps.notifications.models import Contact, MailAccount
from apps.regions.models import Hospital, Region

EXAMPLES = {
    "Teams or Slack": "The https:// link of the channel's workflow or webhook, as it is",
    "Mail": "mailtos://USER:PASSWORD@smtp.example.org?from=control@example.org&to=ed@example.org",
    "Text, by Twilio": "twilio://ACCOUNT_SID:AUTH_TOKEN@12535550100/12535550142",
    "Your own system": "jsons://pager.example.org/hook",
}


class SecretField(forms.CharField):
    """It is never shown again, not even in a refused form."""

    widget = forms.PasswordInput({"autocomplete": "new-password"})


class PhoneField(forms.CharField):
    widget = forms.TelInput({"autocomplete": "off"})

    def to_python(self, value: Any) -> str:
        try:
            return phone_numbers.typed(text) if (text := super().to_python(value)) else ""
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class ContactForm(forms.Form):
    """Each of its addresses is named for a `Contact.By`."""

    hospital = forms.ModelChoiceField(Hospital.objects.none(), empty_label="Choose one")
    label = forms.CharField(
        label="Who it reaches", max_length=limits.NAME_LENGTH, help_text="Such as “Charge nurse”."
    )
    mail = forms.EmailField(label="Mail address", required=False)
    text = PhoneField(label="Mobile number, for texts", required=False)
    call = PhoneField(
        label="Phone number, for calls",
        required=False,
        help_text="A direct line, with no menu. It rings when no screen has acknowledged an alarm.",
    )
    address = SecretField(
        label="Another service's address",
        max_length=limits.TEXT_LENGTH,
        required=False,
        help_text="For Teams, Slack or an on-call system. It is never shown again.",
    )
    drills = forms.BooleanField(label="Page it for drills too", required=False)

    def __init__(self, *args: Any, region: Region, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ours = Q(pk__in=region.hospitals.all()) | Q(pk__in=region.control_sites.values("hospital"))
        self.hospitals = Hospital.objects.filter(ours).order_by("name")
        self.fields["hospital"].queryset = self.hospitals  # type: ignore[attr-defined]

    @property
    def addresses(self) -> dict[Contact.By, str]:
        return {by: self.cleaned_data[by] for by in Contact.By if self.cleaned_data[by]}


class MailAccountForm(forms.Form):
    sender = forms.EmailField(
        label="Send from", max_length=254, help_text="Such as control@example.org."
    )
    host = forms.RegexField(
        r"^[A-Za-z0-9]([A-Za-z0-9.-]*[A-Za-z0-9])?\Z",
        label="Mail server",
        max_length=253,
        strip=True,
        help_text="Such as smtp.example.org.",
        error_messages={"invalid": "Give the server's name alone, such as smtp.example.org."},
    )
    security = forms.ChoiceField(choices=MailAccount.Security.choices)
    port = forms.IntegerField(min_value=1, max_value=65535, initial=587)
    username = forms.CharField(
        max_length=254, required=False, help_text="Leave it blank if the server asks for none."
    )
    password = SecretField(
        max_length=limits.TEXT_LENGTH,
        required=False,
        strip=False,
        help_text="Type it as it is. Leave it blank to keep the saved one.",
    )


class TwilioAccountForm(forms.Form):
    sid = forms.RegexField(
        r"^AC[0-9a-fA-F]{32}\Z",
        label="Account SID",
        strip=True,
        error_messages={"invalid": "An account SID is AC and then 32 letters and digits."},
    )
    token = forms.RegexField(
        r"^[0-9A-Za-z]{32}\Z",
        label="Auth token",
        required=False,
        strip=True,
        widget=SecretField.widget,
        help_text="The account's own, not an API key. Leave it blank to keep the saved one.",
        error_messages={"invalid": "An auth token is 32 letters and digits."},
    )
    number = PhoneField(label="Twilio number", help_text="Texts and calls come from it.")
