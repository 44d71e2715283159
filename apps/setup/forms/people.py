from typing import Any

from django import forms

from apps.accounts.actors import HOSPITAL_ROLES, Role
from apps.accounts.models import Grant
from apps.core import limits
from apps.regions.models import Hospital
from apps.setup.ownership import managed

DUTIES = {
    Role.RECEIVER: "Receiver: an emergency department",
    Role.CONTROL: "Control: activates and directs incidents",
    Role.SCENE: "Scene: asks for destinations",
    Role.AUDITOR: "Auditor: reviews incidents afterward",
    Role.FAMILY: "Family desk: finds which hospital has a patient",
    Role.ADMIN: "Administrator: these set-up pages",
}


def username_field(label: str, help_text: str) -> forms.CharField:
    widget = forms.TextInput({"autocapitalize": "none", "autocomplete": "off"})
    return forms.CharField(
        label=label, help_text=help_text, max_length=limits.NAME_LENGTH, widget=widget
    )


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(choices=DUTIES.items(), coerce=Role)
    hospital = forms.ModelChoiceField(
        Hospital.objects.none(), required=False, empty_label="Choose…"
    )

    field_order = ["username", "name"]

    def __init__(self, admin: Grant, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["hospital"].queryset = managed(admin)  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.cleaned_data.get("role") not in HOSPITAL_ROLES:
            self.cleaned_data["hospital"] = None  # The page has hidden the field.


class InvitationForm(RoleForm):
    username = username_field(
        "Username", "For a person, or a department's screen. A name in use gets a further role."
    )


class TokenForm(RoleForm):
    name = forms.CharField(help_text="The program that will use it.", max_length=limits.NAME_LENGTH)
    role = forms.TypedChoiceField(
        choices=[each for each in DUTIES.items() if each[0] is not Role.ADMIN],
        coerce=Role,
        initial=Role.SCENE,
    )
