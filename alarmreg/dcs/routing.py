"""Which console each setting of an export belongs to."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from django.db.models.functions import Coalesce

from alarmreg.core.models import Site
from alarmreg.dcs.reading import Found
from alarmreg.dcs.settings import Setting
from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings
from alarmreg.names import DEFAULT_CONSOLE, AlarmKey, fold
from alarmreg.register.models import tagged
from alarmreg.register.policy import Policy


def by_console(
    site: Site, policy: Policy, rows: Sequence[Found], named: str, findings: Findings
) -> dict[str, dict[AlarmKey, Setting]]:
    """The row's own console, else the one named at import, else the one that the register gives its alarm or tag."""
    keys = [policy.key(row.setting.tag, row.setting.condition) for row in rows]
    stored = site.alarms.values_list("tag", "condition", Coalesce("approved__console__name", "latest__console__name"))
    of_alarm = {
        policy.key(tag, condition): console for tag, condition, console in tagged(stored, {k.tag for k in keys})
    }
    of_tag = {key.tag: console for key, console in sorted(of_alarm.items())}
    consoles = [
        row.console or named or of_alarm.get(key) or of_tag.get(key.tag) for row, key in zip(rows, keys, strict=True)
    ]
    fallback = "" if all(consoles) else likeliest(site, Counter(filter(None, consoles)))
    spelled = {key: console.name for key, console in site.console_names().items()}
    groups: dict[str, dict[AlarmKey, Found]] = defaultdict(dict)
    for row, key, console in zip(rows, keys, consoles, strict=True):
        name = spelled.setdefault(fold(console or fallback), console or fallback)
        first = groups[name].setdefault(key, row)
        if first is not row and values_of(first.setting) != values_of(row.setting):
            findings.error(row.place, "tag", f"{first.place.seen_from(row.place)} has {key} too, with other settings.")
    for key, console in of_alarm.items():
        if console not in groups and (other := next((name for name, group in groups.items() if key in group), None)):
            message = f"The register has {key} on {console}, not {other}, so this row is not compared with it."
            findings.warn(groups[other][key].place, "console", message)
    return {name: dict(sorted((key, row.setting) for key, row in group.items())) for name, group in groups.items()}


def values_of(setting: Setting) -> dict[str, object]:
    return setting.model_dump(exclude={"tag", "condition"})


def likeliest(site: Site, matched: Counter[str]) -> str:
    """For alarms that the register lacks. They are listed as unregistered wherever they are put."""
    if matched:
        return matched.most_common(1)[0][0]
    names = [console.name for console in site.consoles.all()[:2]] or [DEFAULT_CONSOLE]
    if len(names) > 1:
        raise InputError(
            "No alarm of the file is in the register, and the site has several consoles. Name the console."
        )
    return names[0]
