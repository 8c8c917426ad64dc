"""The site's own names for the columns of each kind of table, and its answers to the questions that they raise."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.models import Site
from alarmreg.core.validation.schemas import changes_between
from alarmreg.imports.models import MappedHeader, SavedAnswer
from alarmreg.imports.schema import EXTRA, LEFT_OUT, SCHEMAS, TableSchema, normalize_header

MAX_HEADER_LENGTH = 200
MAX_COLUMN_LENGTH = 60
MAX_ANSWER_LENGTH = 200


def mapping_of(site: Site, kind: str = "register") -> dict[str, str]:
    return dict(site.mapped_headers.filter(kind=kind).values_list("header", "column"))


def answers_of(site: Site, kind: str) -> dict[str, str]:
    return dict(site.saved_answers.filter(kind=kind).values_list("key", "answer"))


def save_mapping(actor: Actor, mapping: Mapping[str, str | None], kind: str = "register") -> dict[str, str]:
    """Add these headers to the site's mapping, each with a column, EXTRA or LEFT_OUT. None forgets a header."""
    schema = SCHEMAS[kind]
    for header, column in mapping.items():
        _check_length("A header", header, MAX_HEADER_LENGTH)
        if column not in (None, EXTRA, LEFT_OUT) and not _is_column(schema, str(column)):
            raise ValidationError(f"{header!r} is mapped to {column!r}, and the {kind} has no such column.")
    with write_transaction(actor, Ability.EDIT):
        old = mapping_of(actor.site, kind)
        latest = {}  # of headers that are spelt alike, the last one
        for header, column in [*old.items(), *mapping.items()]:
            latest[normalize_header(header)] = (header, column)
        new = {}
        for header, column in latest.values():
            if column is not None:
                new[header] = column
        if new != old:
            actor.site.mapped_headers.filter(kind=kind).delete()
            rows = []
            for header, column in new.items():
                rows.append(MappedHeader(site=actor.site, kind=kind, header=header, column=column))
            MappedHeader.objects.bulk_create(rows)
            changes = changes_between(_in_words(schema, old), _in_words(schema, new))
            log(actor, f"mapped {kind} headers of", actor.site, changes)
        return new


def save_answers(
    actor: Actor, answers: Mapping[str, str | None], kind: str, wordings: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Keep these answers for later imports, by the question's key. None forgets one."""
    for key, answer in answers.items():
        _check_length("A question's key", key, MAX_ANSWER_LENGTH)
        if answer is not None:
            _check_length("An answer", answer, MAX_ANSWER_LENGTH)
    with write_transaction(actor, Ability.EDIT):
        old = answers_of(actor.site, kind)
        for key, answer in answers.items():
            if answer is None:
                actor.site.saved_answers.filter(kind=kind, key=key).delete()
            elif answer != old.get(key):
                values = {"answer": answer, "wording": (wordings or {}).get(key, "")}
                SavedAnswer.objects.update_or_create(site=actor.site, kind=kind, key=key, defaults=values)
        new = answers_of(actor.site, kind)
        if new != old:
            log(actor, f"answered {kind} questions of", actor.site, changes_between(old, new))
        return new


def check_answers(answers: Mapping[str, str]) -> None:
    for key, answer in answers.items():
        _check_length("A question's key", key, MAX_ANSWER_LENGTH)
        _check_length("An answer", answer, MAX_ANSWER_LENGTH)


def _is_column(schema: TableSchema, name: str) -> bool:
    return len(name) <= MAX_COLUMN_LENGTH and schema.has(name)


def _check_length(what: str, text: str, longest: int) -> None:
    if not text.strip() or len(text) > longest or "\0" in text:
        raise ValidationError(f"{what} is text of 1 to {longest} characters, unlike {text[:40]!r}.")


def _in_words(schema: TableSchema, mapping: Mapping[str, str]) -> dict[str, str]:
    return {header: schema.label(column) for header, column in mapping.items()}
