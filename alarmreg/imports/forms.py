from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

from alarmreg.imports.mappings import MAX_ANSWER_LENGTH
from alarmreg.imports.schema import normalize_header

MAX_BUTTONS = 5  # more choices than these are a drop-down list


class MappingForm(forms.Form):
    """A list of columns to choose from, for each header of a file."""

    def __init__(self, data: Any, targets: Mapping[str, str], choices: Mapping[str, str]) -> None:
        super().__init__(data)
        self.headers: dict[str, str] = {}  # by the name of the field
        for index, header in enumerate(targets):
            name = f"header-{normalize_header(header)}-{index}"
            self.headers[name] = header
            self.fields[name] = forms.ChoiceField(
                label=header, choices=list(choices.items()), initial=targets[header], required=False
            )

    def mapping(self) -> dict[str, str]:
        return {header: self.cleaned_data[name] for name, header in self.headers.items()}


class AnswersForm(forms.Form):
    """A field for each question of a job's result, named by its key."""

    def __init__(self, data: Any, questions: Sequence[Mapping[str, Any]]) -> None:
        super().__init__(data)
        self.questions = questions
        for question in questions:
            self.fields[question["key"]] = _field_for(question)

    def rows(self) -> list[tuple[Mapping[str, Any], forms.BoundField]]:
        return [(question, self[question["key"]]) for question in self.questions]

    def answers(self) -> dict[str, str]:
        """The answers that the user changed. What is only assumed is not saved for having been left alone."""
        answers = {}
        for key in self.changed_data:
            if answer := self.cleaned_data[key]:
                answers[key] = answer
        return answers


def _field_for(question: Mapping[str, Any]) -> forms.Field:
    shown = {"label": question["text"], "initial": question["answer"] or question["assumed"], "required": False}
    choices = []
    for choice in question["choices"]:
        choices.append((choice["value"], choice["label"]))
    if not choices:
        widget = forms.TextInput(attrs={"placeholder": "What the cell means"})
        return forms.CharField(max_length=MAX_ANSWER_LENGTH, widget=widget, **shown)
    if len(choices) > MAX_BUTTONS:
        return forms.ChoiceField(choices=[("", "Choose…"), *choices], **shown)
    return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, **shown)
