from alarmreg.core.models.audit import AuditEntry
from alarmreg.core.models.base import AppendOnly, ImmutableError
from alarmreg.core.models.jobs import Job, Upload
from alarmreg.core.models.records import Record, Revision, Status
from alarmreg.core.models.sites import Console, FormerConsoleName, Membership, Role, Scope, Site, Token

__all__ = [
    "AppendOnly",
    "AuditEntry",
    "Console",
    "FormerConsoleName",
    "ImmutableError",
    "Job",
    "Membership",
    "Record",
    "Revision",
    "Role",
    "Scope",
    "Site",
    "Status",
    "Token",
    "Upload",
]
