from django import forms

from apps.incidents.models import Incident
from apps.review.queries import critiques

LONGEST_ANSWER = 10_000


class CritiqueForm(forms.Form):
    def ask(self, incident: Incident) -> None:
        for question in critiques.questions_for(incident):
            self.fields[question.key] = forms.CharField(
                label=question.title,
                help_text=question.prompt,
                required=False,
                max_length=LONGEST_ANSWER,
                widget=forms.Textarea({"rows": 3}),
            )


class FindingsForm(forms.Form):
    text = forms.CharField(
        label="Findings to send",
        help_text="Every hospital on the sheet, control and the scene get them. Name no patient.",
        max_length=LONGEST_ANSWER,
        widget=forms.Textarea({"rows": 6}),
    )
