"""An invented unit as a team first brings it: a month of Experion reports, a limits sheet, and later a snapshot."""

from datetime import timedelta

from django.utils import timezone

# The loudest first. A limits sheet has no row for a discrete, a bad-value or a diagnostic alarm.
TOP_TEN = [
    ("FC-110", "PVHIGH", "FEED FLOW"),
    ("XA-120", "OFFNRM", "PUMP P-1 STOPPED"),
    ("TI-130", "PVHIGH", "REBOILER TEMPERATURE"),
    ("AI-140", "BAD PV", "OVERHEAD ANALYSER"),
    ("PI-150", "PVLOW", "SEAL GAS PRESSURE"),
    ("XA-160", "OFFNRM", "FAN F-2 STOPPED"),
    ("CN-170", "DIAG", "CONTROLLER BATTERY"),
    ("LI-180", "PVLOW", "SUMP LEVEL"),
    ("XV-190", "CMDDIS", "DRAIN VALVE"),
    ("ZS-200", "OFFNRM", "DOOR OPEN"),
]
LIMITS = """Tag,Description,Units,PVHI,PVLO,Priority
FC-110,Feed flow,m3/h,120,,High
TI-130,Reboiler temperature,degC,180,,High
PI-150,Seal gas pressure,bar,,2,High
LI-180,Sump level,%,,10,High
LI-300,Reflux drum level,%,85,15,High
"""
OTHER_BLOCK = "JACKET COOLANT HOT"  # it logs under the name of the loudest alarm
SHELVED_HOURS = 187.2  # of LI-300's high alarm: 26% of a window of 30 days


def journal():
    rows = [(hours, "FC-110,CHANGE,,,pida.sp") for hours in range(1, 32 * 24, 6)]
    for rank, (tag, condition, description) in enumerate(TOP_TEN):
        for number in range(40 - 3 * rank):
            hours = 3 + 17 * number + rank
            rows.append((hours, f"{tag},{condition},,H 00,{description}"))
            rows.append((hours - 0.1, f"{tag},{condition},OK,H 00,{description}"))
    for hours in (10, 27, 44, 61):
        rows.append((hours, f"FC-110,PVHIGH,,L 00,{OTHER_BLOCK}"))
        rows.append((hours - 0.1, f"FC-110,PVHIGH,OK,L 00,{OTHER_BLOCK}"))
    rows.append((100 + SHELVED_HOURS, "LI-300,PVHIGH,SHELVE,H 00,REFLUX DRUM LEVEL"))
    rows.append((100, "LI-300,PVHIGH,UNSHELVE,H 00,REFLUX DRUM LEVEL"))

    now = timezone.now()
    lines = [f"{now - timedelta(hours=hours):%Y-%m-%d %H:%M:%S},{row}," for hours, row in sorted(rows, reverse=True)]
    return "\n".join(["Event Time,Source,Condition,Action,Priority,Description,Value", *lines])


def snapshot():
    """The DCS once the change list is done: two delays, a deadband, four priorities, and no ZS-200."""
    return """tag,condition,setpoint,priority,on_delay_s,off_delay_s,deadband,enabled
FC-110,PVHIGH,120,High,15,,,yes
XA-120,OFFNRM,,High,,30,,yes
TI-130,PVHIGH,180,High,,,2,yes
AI-140,BAD PV,,Low,,,,yes
PI-150,PVLOW,2,Low,,,,yes
XA-160,OFFNRM,,Low,,,,yes
CN-170,DIAG,,Low,,,,yes
LI-180,PVLOW,10,High,,,,yes
XV-190,CMDDIS,,High,,,,yes
LI-300,PVHIGH,85,High,,,,yes
LI-300,PVLOW,15,High,,,,yes
"""
