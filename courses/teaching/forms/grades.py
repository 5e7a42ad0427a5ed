from django import forms

from courses.models.oversight import MAX_MESSAGE
from courses.teaching.forms.fields import TextField, reason_field


class ReasonForm(forms.Form):
    reason = reason_field()


class QuestionForm(forms.Form):
    question = TextField(
        label="What should we look at?",
        max_length=MAX_MESSAGE,
        help_text="Name the step, and say how you worked it out.",
        error_messages={"required": "Say what you would like us to look at."},
    )


class UndeliveredForm(forms.Form):
    question = TextField(label="What happened? (optional)", required=False, max_length=MAX_MESSAGE)


class AnswerForm(forms.Form):
    answer = TextField(
        label="Your answer",
        max_length=MAX_MESSAGE,
        help_text="The student reads this. It changes no points.",
        error_messages={"required": "Write an answer."},
    )
    replacing = TextField(required=False, widget=forms.HiddenInput)
