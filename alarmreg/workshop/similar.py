"""Alarms that are like one another, and the text that they already use."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from django.db.models import Case, QuerySet, When

from alarmreg.register.models import Alarm
from alarmreg.workshop.response_rows import cells_in

NUMBER = "{number}"
MIN_SIMILARITY = 1  # the least closeness of like alarms
MAX_TEXTS_READ = 1000
MAX_SUGGESTIONS = 6
MAX_WORDS = 12


def instrument_letters(tag: str) -> str:
    """A tag's first letters, which by ISA-5.1 say what it measures: LAH in LAH-201A and in 20-LAH-7."""
    letters = re.findall(r"[^\W\d_]+", tag.upper())
    return str(next((run for run in letters if len(run) > 1), "".join(letters)))


def loop_number(tag: str) -> str:
    """The longest run of digits in a tag; of equals, the last."""
    return str(max(reversed(re.findall(r"\d+", tag)), key=len, default=""))


def description_similarity(one: str, other: str) -> float:
    """The share of their words that two descriptions have in common, numbers aside."""
    first, second = (set(re.findall(r"[^\W\d_]+", text.casefold())) for text in (one, other))
    return len(first & second) / len(first | second) if first | second else 0


def similarity_score(alarm: Alarm, tag: str, description: str) -> float:
    """How alike two alarms are: one point for the same kind of tag, and up to one for the description."""
    is_same_kind = instrument_letters(tag) == instrument_letters(alarm.tag)
    return is_same_kind + description_similarity(description, alarm.latest.description)


def other_alarms_in_use(alarm: Alarm) -> QuerySet[Alarm]:
    return alarm.site.alarms.filter(retired=False).exclude(pk=alarm.pk)


def similar_alarm_ids(alarm: Alarm) -> list[int]:
    """The ids of alarms with its condition and either its kind of tag or its description, the closest first."""
    rows = other_alarms_in_use(alarm).filter(condition_key=alarm.condition_key)
    scores = {}
    for pk, tag, description, area in rows.values_list("pk", "tag", "latest__description", "latest__area"):
        if (score := similarity_score(alarm, tag, description)) >= MIN_SIMILARITY:
            scores[pk] = (score, area == alarm.latest.area)
    return sorted(scores, key=scores.__getitem__, reverse=True)


def alarms_by_ids(ids: Sequence[int]) -> list[Alarm]:
    alarms = Alarm.objects.select_related("site", "latest__console").in_bulk(ids)
    return [alarms[pk] for pk in ids]


def suggestions(alarm: Alarm, column: str, typed: str) -> list[str]:
    """Lines of this column that hold every typed word: those of the closest alarms first, then the most used."""
    words = typed.casefold().split()[:MAX_WORDS]
    closest: dict[str, float] = {}
    uses = Counter[str]()
    for line, score in _scored_lines(alarm, column, words):
        has_every_word = all(word in line.casefold() for word in words)
        is_relevant = bool(words) or score >= MIN_SIMILARITY
        if has_every_word and is_relevant and line != typed.strip():
            closest[line] = max(score, closest.get(line, 0))
            uses[line] += 1
    return sorted(uses, key=lambda line: (-closest[line], -uses[line], line))[:MAX_SUGGESTIONS]


def _scored_lines(alarm: Alarm, column: str, words: list[str]) -> Iterator[tuple[str, float]]:
    field = f"latest__{column}"
    rows = other_alarms_in_use(alarm).exclude(**{field: ""})
    for word in filter(str.isascii, words):  # SQLite ignores the case of ASCII letters only
        rows = rows.filter(**{f"{field}__icontains": word})
    nearness = Case(
        When(condition_key=alarm.condition_key, tag_key__contains=instrument_letters(alarm.tag), then=0), default=1
    )
    found = rows.order_by(nearness, "-latest_id").values_list("tag", "condition_key", "latest__description", field)
    for tag, condition, description, text in found[:MAX_TEXTS_READ]:
        score = similarity_score(alarm, tag, description) if condition == alarm.condition_key else 0
        for line in filter(None, cells_in(text)):
            renumbered = fill_loop_number(mask_loop_number(line, tag), alarm.tag) if score >= MIN_SIMILARITY else None
            yield renumbered or line, score


def mask_loop_number(text: str, tag: str) -> str:
    """Text with a placeholder for the tag's loop number, wherever that is part of a name such as XV-201."""
    number = loop_number(tag)
    return re.sub(rf"([A-Z][-_]?){number}(?![.,]?\d)", rf"\1{NUMBER}", text) if number else text


def fill_loop_number(text: str, tag: str) -> str | None:
    """The placeholder filled in for this tag. None if the text needs a loop number and the tag has none."""
    number = loop_number(tag)
    return text.replace(NUMBER, number) if number or NUMBER not in text else None
