"""The approved suppression designs and bypass permits of a console's alarms.

They are read afresh each time and never cached, so that an approval shows at once.
"""

from django.db.models import Exists, F, OuterRef, Q

from alarmreg.core.models import Console
from alarmreg.names import AlarmKey
from alarmreg.permits.selectors import permitted_spans
from alarmreg.register.policy import Policy
from assessments.kpis.modes.authorisation import Authority
from assessments.kpis.modes.designs import DesignSchedules, SuppressionDesign
from assessments.kpis.modes.unit_modes import UnitModes
from assessments.kpis.windows import MeasurementRules

MAY_HAVE_A_DESIGN = (
    Q(approved__mode_unit__gt="") | Q(approved__trigger_tag__gt="") | Q(approved__suppressed_by_logic_h__isnull=False)
)


def approved_designs(console: Console, policy: Policy) -> dict[AlarmKey, SuppressionDesign]:
    """The design of each alarm in use on the console that is suppressed by design."""
    site = console.site
    claims = site.claims.filter(alarm=OuterRef("pk"), retired=False)
    fields = {name: F(f"approved__{name}") for name in SuppressionDesign._fields}
    alarms = site.alarms.filter(MAY_HAVE_A_DESIGN, approved__console=console, retired=False).order_by()
    rows = alarms.annotate(is_claimed=Exists(claims), **fields)
    designs = {}
    for row in rows.values_list("tag", "condition", "is_claimed", *fields, named=True):
        design = SuppressionDesign.of(row)
        if row.is_claimed:
            design = design.for_a_claimed_alarm()
        if design.suppresses:
            designs[policy.key(row.tag, row.condition)] = design
    return designs


def authorities_on(
    console: Console, rules: MeasurementRules, designs: dict[AlarmKey, SuppressionDesign]
) -> dict[AlarmKey, Authority]:
    """What authorises each alarm that has a design or has had a permit. `rules` has the rulings of the whole site."""
    schedules = DesignSchedules(UnitModes.of(console.site, rules), rules.policy, console.pk, designs.values())
    authorities = {key: Authority(schedules.of(design)) for key, design in designs.items()}
    for alarm, spans in permitted_spans(console.site, console).items():
        key = rules.policy.key(alarm.tag, alarm.condition)
        authorities[key] = authorities.get(key, Authority())._replace(permits=tuple(spans))
    return authorities
