from typing import Any

from django import forms
from django.db.models import Q

from apps.core import limits
from apps.regions.models import Hospital, Region

EXAMPLES = {
    "Mail": "mailtos://USER:PASSWORD@smtp.example.org?from=control@example.org&to=ed@example.org",
    "Text, by Twilio": "twilio://ACCOUNT_SID:AUTH_TOKEN@12535550100/12535550142",
    "Teams or Slack": "The https:// link of the channel's workflow or webhook, as it is",
    "Your own system": "jsons://pager.example.org/hook",
}


class ContactForm(forms.Form):
    hospital = forms.ModelChoiceField(Hospital.objects.none(), empty_label="Choose one")
    label = forms.CharField(
        label="Who it reaches",
        max_length=limits.NAME_LENGTH,
        help_text="Such as “Charge nurse's phone”.",
    )
    address = forms.CharField(
        max_length=limits.TEXT_LENGTH,
        help_text="It may hold a password, so it is never shown again.",
        # Not even in a refused form.
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    drills = forms.BooleanField(label="Page it for drills too", required=False)

    def __init__(self, *args: Any, region: Region, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ours = Q(pk__in=region.hospitals.all()) | Q(pk__in=region.control_sites.values("hospital"))
        self.hospitals = Hospital.objects.filter(ours).order_by("name")
        self.fields["hospital"].queryset = self.hospitals  # type: ignore[attr-defined]
