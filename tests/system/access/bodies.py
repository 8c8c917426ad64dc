"""What to send, so that a write would go through if the caller were allowed. Others need no body to be refused."""

from datetime import timedelta

from tests.factories import calm_journal, permit_values
from tests.system.access.plant import LAYOUT, WORKSHEET

PASSWORD = "a long new phrase"
DECISIONS = ["submit", "approve", "reject", "discard", "retire"]
WHY = {"reason": "Because"}
ATTACHMENTS = {
    **{
        f"{kind}-attachments": {"link": "https://documents.example/new"}
        for kind in ("evidence", "alarm", "claim", "scenario")
    },
    "attachment-withdraw": WHY,
}


def in_a_week(plant):
    return f"{plant.site.today() + timedelta(days=7)}T00:00:00Z"


def ids_for(route, plant):
    """The records that a decision needs: one with a draft, or to retire, one without."""
    kind, _, action = route.name.partition("-")
    if kind in ("alarm", "claim", "scenario", "unit") and action in DECISIONS:
        return plant.ids | {f"{kind}s": plant.decidable[kind, action == "retire"].pk}
    if route.name == "alarm-split-withdraw":
        return plant.ids | {"alarms": plant.split.alarm_id}
    if route.name == "alarm-split":
        return plant.ids | {"alarms": plant.split.original_id}
    return plant.ids


def query_for(route, method, plant):
    tag = f"?tag={plant.alarm.tag}&condition=HI"
    return {
        ("guide", "GET"): f"?tag={plant.alarm.tag}",
        ("console-alarm", "GET"): tag,
        ("console-alarm", "POST"): tag,
        ("performance-alarm", "GET"): tag,
        **{(name, "POST"): f"?console={plant.console}" for name in ("replay-list", "replay-file", "plan-list")},
        ("unit-signal-rows", "GET"): f"?tag={plant.alarm.tag}",
        ("item-suggestions", "GET"): "?column=cause",
        ("worksheet", "DELETE"): f"?revision={plant.claim.latest.number}",
        ("feed-configuration", "GET"): f"?console={plant.console}&kind=sql",
        ("import-journal", "POST"): f"?console={plant.console}",
    }.get((route.name, method), "")


def _decisions(plant, seen):
    return {
        f"{kind}-{action}": {seen: record.latest.number, "comment": "Because"}
        for (kind, is_settled), record in plant.decidable.items()
        for action in DECISIONS
        if is_settled == (action == "retire")
    }


def page_bodies(plant):
    mailed = {"paper": "letter", "recipients": plant.recipient.pk}
    return {
        **_decisions(plant, "seen"),
        **ATTACHMENTS,
        "sites": {"name": "New", "slug": "new", "time_zone": "UTC"},
        "tokens": {"scope": "read", "days": 1},
        "members": {"username": "new", "role": "auditor", "password": PASSWORD},
        "member-password": {"password": PASSWORD},
        "reports": {"kind": "audit", "paper": "a4"},
        "report-schedule-new": {"kind": "audit", "frequency": "monthly", "console": plant.console.pk, **mailed},
        "report-schedule-edit": mailed,
        "workshops": {"name": "New"},
        "unit-signal": {"seen": plant.unit.latest.number, "modes": "Running; New", "longest_stay_days": 7},
        "console-likely-designs-draft": {"key": plant.offer_key, "alarms": f"PD-{plant.site.slug} HI"},
        "console-replay": {"source": "drafts"},
        "console-plan": {"max_on_delay_s": 30, "max_off_delay_s": 120, "only": "delay"},
        "plan-lines": {"action": "strike", "lines": "1:"},
        "plan-line": {"work": "delay", "off_delay_s": 5},
        "plan-restore": {"tag": "A"},
        "planned-work": {"action": "done"},
        "proposal-accept": {"comment": "Because"},
        "permit-reject": {"comment": "Because"},
        "proposal-reject": {"comment": "Because"},
        "review-batch": {"records": plant.decidable["alarm", False].ticket, "action": "approve"},
    }


def rest_bodies(plant):
    ids, console, alarm = plant.ids, plant.console.name, plant.alarm
    draft, settled = plant.decidable["alarm", False], plant.decidable["alarm", True]
    seen = {name: {"revision": getattr(plant, name).latest.number} for name in ("alarm", "claim", "scenario", "unit")}
    mailed = {"recipients": [plant.cast["auditor"].user.username]}
    target = [{"alarm": plant.other.pk, "revision": 1}]

    def chosen(record):
        return {"records": [{"kind": "alarm", "id": record.pk, "revision": record.latest.number}]}

    return {
        **_decisions(plant, "revision"),
        **ATTACHMENTS,
        **{f"review-{action}": {**chosen(draft), "comment": "Because"} for action in DECISIONS},
        "review-retire": {**chosen(settled), "comment": "Because"},
        "review-preview": chosen(draft),
        "sites": {"name": "New", "slug": "new"},
        "site": {"name": "Renamed"},
        "method": {"median_min": 5, "behaviour": "rule", "available_min": 20},
        "console-list": {"name": "New"},
        "console-detail": {"name": "Renamed"},
        "membership-list": {"username": "new", "role": "auditor", "password": PASSWORD},
        "membership-password": {"password": PASSWORD},
        "token-list": {"scope": "read"},
        "alarm-list": {"tag": "NEW-1", "console": console},
        "alarm-detail": {**seen["alarm"], "description": "New", **WHY},
        "alarm-bulk-edit": {"alarms": [{"alarm": alarm.pk, **seen["alarm"]}], "values": {"area": "New"}, **WHY},
        "unit-list": {"name": "New", "modes": ["Running"]},
        "unit-grid": {"alarms": [{"alarm": alarm.pk, **seen["alarm"], "suppressed_in_modes": ["Running"]}]},
        "performance-likely-designs-draft": {"key": plant.offer_key},
        "unit-detail": {**seen["unit"], "description": "New", **WHY},
        "scenario-list": {"name": "New"},
        "scenario-detail": {**seen["scenario"], "description": "New", **WHY},
        "claim-list": {"alarm": alarm.pk, "scenario": "New", "claimed_pfd": 0.1},
        "claim-detail": {**seen["claim"], "action_time_min": 4, **WHY},
        "claim-preview": {"action_time_min": 4},
        "claim-remedy": seen["claim"],
        "worksheet": {**seen["claim"], "inputs": {**WORKSHEET["inputs"], "median_min": 4}, **WHY},
        "savedfilter-list": {"name": "New", "query": "status=draft"},
        "component-list": {"name": "New", "failures_per_year": 0.1, "source": "Records"},
        "component-detail": {"failures_per_year": 0.2, **WHY},
        "ruling-list": {
            "console": console,
            "alarm": alarm.pk,
            "kind": "closure",
            "start": f"{plant.yesterday}T00:00Z",
            **WHY,
        },
        "import-journal": calm_journal(days=1).encode(),
        **dict.fromkeys(["import-register", "import-scenarios", "import-evidence", "import-dcs-config"], b"tag\nA"),
        "events": {
            "console": console,
            "events": [{"time": f"{plant.yesterday}T00:00:00Z", "tag": "A", "event": "alarm"}],
        },
        "feed-report": {"name": "New", "console": console, "kind": "sql"},
        "journal-mapping": {"content": LAYOUT},
        "journal-layout-list": {"name": "new", "content": LAYOUT},
        "journal-import-withdraw": WHY,
        "journal-import-withdraw-all": {"seen": 2, **WHY},
        "register-mapping": {"mapping": {"Point": "tag"}},
        "scenarios-mapping": {"mapping": {"Case": "scenario"}},
        "evidence-mapping": {"mapping": {"Loop": "tag"}},
        "dcs-config-mapping": {"mapping": {"Loop": "tag"}},
        "evidence-list": {"tag": alarm.tag, "kind": "training", "done_on": plant.yesterday, "passed": True},
        "evidence-withdraw": WHY,
        "ruling-withdraw": WHY,
        "proposal-reject": {"comment": "Because"},
        "permit-list": {**permit_values(), "alarm": plant.other.pk, "end": in_a_week(plant)},
        "permit-reject": {"comment": "Because"},
        "near-matches": {"tag": f"{plant.other.tag}.DACA", "registered_tag": plant.other.tag, "is_same": True},
        "near-match-pattern": {"pattern": "….DACA", "seen": 1, "is_same": True},
        "dcs-snapshot-withdraw": WHY,
        "drillplan-list": {"name": "New", "alarms": [alarm.pk], "operators": ["A", "B"]},
        "drillplan-results": {"number": 1, "was_right": True, "took_min": 2},
        "drillplan-runners": {"runners": [plant.cast["admin"].user.username]},
        "workshop-list": {"name": "New"},
        "item-rationalize": {**seen["alarm"], "notes": "New", "state": "parked"},
        "item-copy": {**seen["alarm"], "targets": target},
        "item-apply-template": {"template": ids["templates"], "targets": target},
        "attendee-list": {"post": "Operator"},
        "actionitem-list": {"text": "New", "alarm": alarm.pk},
        "actionitem-detail": {"text": "New", "alarm": alarm.pk},
        "alarmtemplate-list": {"name": "New", "values": {"fix": "New"}},
        "philosophy-list": {"version": 1, "content": {"limits": {"window_days": 31}}, **WHY},
        "dcs-changes-tick": {"lines": [f"{settled.pk}:1:priority"]},
        "dcs-changes-untick": {"lines": [f"{draft.pk}:1:priority"]},
        "alarm-split": {"description": "Pump"},
        "replay-list": {"drafts": {}},
        "replay-file": b"tag,remove\nA,yes",
        "plan-work": {"route": "action", "lines": [{"number": 2}], "owner": "New", "due_on": "2199-01-01"},
        "planned-work-detail": {"owner": "New"},
        "planned-work-drop": WHY,
        "reportschedule-list": {"kind": "audit", "frequency": "monthly", "console": console, **mailed},
        "reportschedule-detail": mailed,
        "manuals": {"console": console},
        "reports": {"kind": "dossier", "claim": plant.claim.pk},
    }


def body_for(route, method, plant):
    if method in ("GET", "DELETE"):
        return None
    return (rest_bodies if route.is_rest else page_bodies)(plant).get(route.name)
