"""Which layers of a study are alarms, and of which alarm of the register."""

import re
from typing import Any

from alarmreg.register.lookup import AlarmLookup
from alarmreg.register.tags import MAX_TAG_LENGTH

Layer = dict[str, Any]

WORD = re.compile(r"[^\s,;()&+/]+")
# An alarm's tag as ISA-5.1 spells it: LAH-101, 20PALL12, TDAH_7.
ALARM_TAG = re.compile(r"(?:\w+[-_])?\d*[A-Z]{1,3}A(?:HH?|LL?)[-_ ]?\d[\w-]*")
MAX_WORDS = 100


def label_of(layer: Layer) -> str:
    return str(layer.get("tag") or layer.get("name", ""))


def identify_alarm_layer(layer: Layer, lookup: AlarmLookup) -> None:
    """Make an alarm layer of one that names an alarm, and give it the tag that its wording holds."""
    loose_tag = layer.pop("loose_tag", "")
    kind = layer.setdefault("kind", "other")
    if kind not in ("alarm", "other", "bpcs"):
        return
    label = label_of(layer)
    if names_an_alarm(label, lookup, is_tag=bool(layer.get("tag"))):
        if kind == "other" or ALARM_TAG.match(label.upper()):  # a control loop's tag may have alarms too
            layer["kind"] = "alarm"
        return
    if ALARM_TAG.match(layer.get("tag", "").upper()):
        return  # it means an alarm that the register lacks, whatever others the wording mentions
    tag = tag_in_wording(layer.get("name", ""), lookup, is_alarm=kind == "alarm")
    has_no_tag = not tag and not layer.get("tag")
    if has_no_tag and kind == "alarm" and lookup.find(loose_tag):
        tag = loose_tag
    if not tag or (layer.get("tag") and not lookup.find(tag)):
        return
    if layer.get("tag"):  # the transmitter's, say
        layer["equipment"] = list(dict.fromkeys([*layer.get("equipment", ()), layer["tag"]]))
    layer["kind"] = "alarm"
    layer["tag"] = tag


def names_an_alarm(text: str, lookup: AlarmLookup, *, is_tag: bool) -> bool:
    """Whether the text is the name of a registered alarm."""
    found = lookup.find(text)
    if not found:
        return False
    is_sentence = re.search(r"\s.*\s|/", text)  # it may hold a slash or a colon, but is no path to a tag
    return is_tag or found[0].match.status == "exact" or not is_sentence


def tag_in_wording(wording: str, lookup: AlarmLookup, *, is_alarm: bool) -> str:
    """The alarm that the words name. Unless they speak of an alarm, only an alarm's kind of tag counts.

    If they name several, all are given. That matches no alarm, so the layer is listed for a person to settle.
    """
    words = []
    for word in WORD.findall(wording)[:MAX_WORDS]:
        words.append(word.strip(".:\"'")[:MAX_TAG_LENGTH])
    mentions = []
    for index, word in enumerate(words):
        if not any(map(str.isdigit, word)):
            continue
        if word[0].isdigit() and index > 0 and ALARM_TAG.fullmatch(f"{words[index - 1]} {word}"):
            word = f"{words[index - 1]} {word}"
        is_registered = any(map(str.isalpha, word)) and bool(lookup.matcher.matches(word))
        if is_registered or ALARM_TAG.fullmatch(word):
            mentions.append(with_condition(word, words[index + 1 :], lookup))
    mentions = list(dict.fromkeys(mentions))
    of_alarms = []
    for mention in mentions:
        if ALARM_TAG.match(mention.upper()):
            of_alarms.append(mention)
    return " or ".join(of_alarms or (mentions if is_alarm else []))


def with_condition(tag: str, following: list[str], lookup: AlarmLookup) -> str:
    """The tag with the condition that the following words give, if it needs one.

    `LI-1 high high level alarm` is the HIHI alarm of a tag that has several.
    """
    if len(lookup.find(tag)) < 2:
        return tag
    for length in (2, 1):
        condition = " ".join(following[:length])
        if lookup.is_condition(condition):
            return f"{tag} {condition}"
    return tag
