"""Worksheets that stand beside the governing methods on one claim of the invented plant."""

from alarmreg.core.access import Actor
from alarmreg.core.services import approval, revisions

WORKSHEETS = {
    "time-sufficiency": {
        "inputs": {"required_min": 5, "required_sigma": 0.5, "available_sigma": 0.2},
        "reasons": {
            "required_min": "The median of this year's quench drills",
            "available_sigma": "The heat of reaction varies from batch to batch",
        },
    },
    "influence-diagram": {
        "inputs": {
            "influences": [
                {"name": "Staffing", "chance_good": [0.9]},
                {"name": "Training", "chance_good": [0.95]},
                {"name": "Workload", "parents": ["Staffing"], "chance_good": [0.85, 0.4]},
            ],
            "hep_parents": ["Training", "Workload"],
            "hep_table": [0.01, 0.05, 0.08, 0.3],
        },
        "reasons": {
            "influences.0": "One shift in ten runs a board operator short",
            "hep_parents": "The team's judgement, set against the drills",
        },
    },
}


def add_second_opinions(facilitator: Actor, approver: Actor) -> None:
    claim = facilitator.site.claims.get(alarm__tag="TAHH-106")
    seen = claim.latest.number
    values = {"worksheets": claim.latest.worksheets | WORKSHEETS}
    revised = revisions.revise(facilitator, claim, values=values, seen=seen, reason="Two more methods, for comparison")
    approval.approve(approver, revised, seen=seen + 1, reference="MOC-0403")
