from django import forms

from apps.core import limits

LONGEST = 300


class ImprovementForm(forms.Form):
    text = forms.CharField(
        label="What must change",
        help_text="Name no patient: this is kept when patient details are erased.",
        max_length=LONGEST,
    )
    owner = forms.CharField(label="Who will see to it", max_length=limits.NAME_LENGTH)
    due_on = forms.DateField(label="By when", widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
