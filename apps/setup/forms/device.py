from django import forms

from apps.core.refusals import Refusal


class SubscriptionForm(forms.Form):
    """What a browser's push subscription holds. Its script fills it in, and no person does."""

    endpoint = forms.CharField(max_length=2_100)
    p256dh = forms.CharField(required=False)
    auth = forms.CharField(required=False)

    def read(self) -> dict[str, str]:
        if not self.is_valid():
            raise Refusal("This browser's subscription could not be read.")
        return self.cleaned_data
