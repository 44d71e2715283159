"""The form on which someone chooses a password."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password


def _password(label: str, **options: Any) -> forms.CharField:
    # A refused form keeps it, so that a slip elsewhere does not cost typing it twice again.
    widget = forms.PasswordInput({"autocomplete": "new-password"}, render_value=True)
    return forms.CharField(label=label, strip=False, max_length=1_000, widget=widget, **options)


class PasswordForm(forms.Form):
    password = _password(
        "Password", help_text="At least 10 characters.", validators=[validate_password]
    )
    again = _password("Password again")

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.data.get("password"):
            raise forms.ValidationError("The two passwords differ.")
