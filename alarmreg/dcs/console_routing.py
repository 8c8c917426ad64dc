"""Which alarm and which console each setting of an export belongs to."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from django.db.models.functions import Coalesce

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and
from alarmreg.core.models import Site
from alarmreg.dcs.comparison import LABELS, Setting
from alarmreg.dcs.conflicts import merge_settings
from alarmreg.dcs.reader import SettingRow
from alarmreg.imports.findings import Findings
from alarmreg.names import DEFAULT_CONSOLE, AlarmKey, fold
from alarmreg.register.policy import Policy
from alarmreg.register.tag_matching import TagMatcher


class RegisteredConsoles:
    """The console of each alarm in the register."""

    def __init__(self, site: Site, policy: Policy) -> None:
        self.matcher = TagMatcher(site)
        self.of_alarm: dict[AlarmKey, str] = {}
        console = Coalesce("approved__console__name", "latest__console__name")
        for tag, condition, name in (
            site.alarms.filter(retired=False).order_by().values_list("tag", "condition", console)
        ):
            self.of_alarm[policy.key(tag, condition)] = name
        self.of_tag = {key.tag: name for key, name in sorted(self.of_alarm.items())}

    def console_of(self, key: AlarmKey) -> tuple[str, bool]:
        """The console of the alarm, or else of its tag, and whether the match is certain. It is blank if none matches."""
        for match in self.matcher.matches(key.tag):
            tag = match.registered_tag
            return self.of_alarm.get(AlarmKey(tag, key.condition)) or self.of_tag.get(tag, ""), match.is_certain
        return "", False


def by_console(
    site: Site, policy: Policy, rows: Sequence[SettingRow], named: str, findings: Findings
) -> dict[str, dict[AlarmKey, Setting]]:
    """The settings of each console.

    An alarm goes to its row's console, else to the one named at import, else to the one that the register gives it.
    """
    homes = RegisteredConsoles(site, policy)
    rows = with_registered_conditions(as_registered(rows, homes), homes, policy)
    keys = [policy.key(row.setting.tag, row.setting.condition) for row in rows]
    consoles = consoles_of(keys, [row.console or named for row in rows], homes)
    fallback = "" if all(consoles) else likeliest_console(site, Counter(filter(None, consoles)))
    spelled = {key: console.name for key, console in site.console_names().items()}
    groups: dict[str, dict[AlarmKey, list[SettingRow]]] = defaultdict(lambda: defaultdict(list))
    for row, key, console in zip(rows, keys, consoles, strict=True):
        name = spelled.setdefault(fold(console or fallback), console or fallback)
        groups[name][key].append(row)
    settings: dict[str, dict[AlarmKey, Setting]] = {}
    for name, group in groups.items():
        settings[name] = {}
        for key, own in sorted(group.items()):
            settings[name][key] = one_setting(key, own, policy, findings)
            home = homes.of_alarm.get(key)
            if home and home not in groups:
                message = (
                    f"The register has {key} on {home}, not {name}, so the audit of {home} does not have this row."
                )
                findings.warn(own[0].place, "console", message, kind="other console")
    return settings


def consoles_of(keys: Sequence[AlarmKey], stated: Sequence[str], homes: RegisteredConsoles) -> list[str]:
    """The console of each alarm, or blank where it is open.

    One near match must not make a snapshot of another console, in which all its other alarms would be missing.
    """
    consoles = []
    certain = set()
    for key, stated_name in zip(keys, stated, strict=True):
        name, is_certain = (stated_name, True) if stated_name else homes.console_of(key)
        consoles.append(name)
        if is_certain:
            certain.add(name)
    if certain:
        for index, name in enumerate(consoles):
            if name not in certain:
                consoles[index] = ""
    return consoles


def as_registered(rows: Sequence[SettingRow], homes: RegisteredConsoles) -> list[SettingRow]:
    """The rows, under the names that the register has for their alarms.

    A block suffix or a path stays where the register has it. A limit's direction is its condition where that is needed.
    """
    directions = defaultdict(set)
    for row in rows:
        if row.direction:
            directions[fold(row.setting.tag)].add(row.direction)
    renamed = []
    for row in rows:
        setting = row.setting
        tag = fold(setting.tag)
        if fold(row.point) in homes.of_tag and fold(row.point) != tag:
            setting = setting.model_copy(update={"tag": row.point})
        if row.direction and not setting.condition and AlarmKey(tag, "") not in homes.of_alarm:
            is_needed = tag in homes.of_tag or len(directions[tag]) > 1
            setting = setting.model_copy(update={"condition": row.direction if is_needed else ""})
        renamed.append(row._replace(setting=setting))
    return renamed


def with_registered_conditions(rows: list[SettingRow], homes: RegisteredConsoles, policy: Policy) -> list[SettingRow]:
    """The rows, each under another name of its condition if the register has only that, and no other row could be it."""
    if not any(row.other_conditions for row in rows):
        return rows
    rivals = Counter[AlarmKey]()
    for row in rows:
        rivals.update(set(_possible_keys(row, policy)))
    renamed = []
    for row in rows:
        own, *others = _possible_keys(row, policy)
        for key, condition in zip(others, row.other_conditions, strict=True):
            if own not in homes.of_alarm and key in homes.of_alarm and rivals[key] == 1:
                row = row._replace(setting=row.setting.model_copy(update={"condition": condition}))
                break
        renamed.append(row)
    return renamed


def _possible_keys(row: SettingRow, policy: Policy) -> list[AlarmKey]:
    conditions = [row.setting.condition, *row.other_conditions]
    return [policy.key(row.setting.tag, condition) for condition in conditions]


def one_setting(key: AlarmKey, rows: Sequence[SettingRow], policy: Policy, findings: Findings) -> Setting:
    setting, clashing = merge_settings([row.setting for row in rows], policy)
    if clashing:
        facts = join_with_and(LABELS.get(name, name) for name in clashing)
        outcome = "It counts as unavailable." if setting.is_unavailable else "That is unknown for this alarm."
        message = f"{rows[0].place.seen_from(rows[1].place)} has {key} too, and they differ in: {facts}. {outcome}"
        findings.warn(rows[1].place, "tag", message, kind="clash")
    return setting


def likeliest_console(site: Site, matched: Counter[str]) -> str:
    """The console for alarms that the register lacks. They are listed as unregistered wherever they are put."""
    if matched:
        return matched.most_common(1)[0][0]
    names = [console.name for console in site.consoles.all()[:2]] or [DEFAULT_CONSOLE]
    if len(names) > 1:
        raise InputError(
            "No alarm of the file is in the register, and the site has several consoles. Name the console."
        )
    return names[0]
