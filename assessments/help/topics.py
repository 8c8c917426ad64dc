"""The part of the manual that each page of the site links to."""

from fnmatch import fnmatchcase

from assessments.help.rendering import FRONT_PAGE, page_url

# For each part, patterns for the names of its routes and for the kinds of its jobs. The first that fits is taken.
TOPICS = {
    "reference/workshops#the-response-manual": "manual guide",
    "reference/observations#names": "near-match*",
    "reference/observations#rulings": "ruling*",
    "reference/evidence#attachments": "*-attachments attachment-*",
    "reference/evidence#components": "component*",
    "reference/evidence#importing-a-log": "import-evidence",
    "reference/tables": "import-columns import-answers import-again import-confirm register-mapping scenarios-mapping "
    "dcs-config-mapping evidence-mapping",
    "reference/journal-files": "journal-*",
    "reference/study-files": "import-scenarios",
    "reference/validation": "methods-validation",
    "reference/methods": "method*",
    "reference/worksheets": "worksheet*",
    "reference/modes#likely-designs": "console-likely-designs*",
    "reference/kpis#two-alarms-under-one-name": "alarm-split* console-shared-names",
    "reference/kpis#all-sites": "all-sites",
    "reference/reports#schedules": "report-schedule-*",
    "reference/reports#verifying": "audit",
    "reference/security": "settings site-settings member* token* password proposal* sign-on*",
    "guides/changes#change-the-philosophy": "philosophy*",
    "guides/changes": "review*",
    "guides/alarm-load": "console-replay console-plan console-work replay plan*",
    "guides/suppression#bypass-an-alarm-for-a-time": "permit*",
    "guides/suppression": "unit*",
    "guides/dcs-audit": "dcs-* import-dcs-config",
    "guides/consoles#import-a-journal": "import-journal journal",
    "guides/consoles#read-the-kpis": "console*",
    "guides/workshop": "workshop* top-workshop",
    "guides/register#find-and-edit-alarms": "alarm*",
    "guides/register": "imports import-register register*",
    "guides/claims#read-the-verdict": "claim claims",
    "guides/claims": "claim-* scenario*",
    "guides/evidence#drill-the-operators": "drill*",
    "guides/evidence": "evidence*",
    "guides/reports": "report*",
    "guides/collector": "feed*",
    "guides/first-assessment": "overview sites",
}


def topic_url(name: str) -> str:
    """The address of the part for a route or a kind of job, or else of the manual's front page."""
    for topic, patterns in TOPICS.items():
        if any(fnmatchcase(name, pattern) for pattern in patterns.split()):
            page, hash_sign, anchor = topic.partition("#")
            return page_url(page) + hash_sign + anchor
    return page_url(FRONT_PAGE)
