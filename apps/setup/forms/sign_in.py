from typing import Any

from django import forms

from apps.accounts.actors import Role
from apps.accounts.models import Provider


class RequiredRolesForm(forms.Form):
    roles = forms.TypedMultipleChoiceField(
        label="Roles that must have one",
        choices=Role.choices,
        coerce=Role,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


class ProviderForm(forms.ModelForm[Provider]):
    class Meta:
        model = Provider
        fields = ("name", "slug", "issuer", "client_id", "secret", "asks_second_factor")
        labels = {
            "slug": "Short name",
            "client_id": "Client ID",
            "secret": "Client secret",
            "asks_second_factor": "It asks everyone for a second factor, so we need not",
        }
        help_texts = {
            "name": "The login page will say “Log in with” and this name.",
            "slug": "Letters, digits and hyphens. It is part of the redirect address.",
            "issuer": "Its address, such as https://login.example.org/staff.",
        }
        widgets = {"secret": forms.PasswordInput({"autocomplete": "new-password"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance._state.adding:
            # Under another issuer, the linked accounts would be other people's.
            del self.fields["slug"], self.fields["issuer"]
            self.fields["secret"].required = False
            self.fields["secret"].help_text = "Leave it empty to keep the present one."

    def clean_secret(self) -> str:
        return str(self.cleaned_data["secret"] or self.instance.secret)
