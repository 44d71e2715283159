from django import forms


class CheckpointForm(forms.Form):
    checkpoint = forms.CharField(
        label="An earlier checkpoint",
        help_text="Paste it from a stand-down or a saved report, with any words around it.",
    )
