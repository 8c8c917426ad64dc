from typing import Any

from django.core.management.commands import flush
from django.db import connections

from alarmreg.core.models import AuditEntry


class Command(flush.Command):
    """Django's flush, able to empty the audit trail. SQLite has no TRUNCATE, and the trail's triggers refuse a DELETE."""

    def handle(self, **options: Any) -> None:
        connection = connections[options["database"]]
        if connection.vendor != "sqlite":
            super().handle(**options)
            return
        with connection.cursor() as cursor:
            query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = %s"
            triggers = dict(cursor.execute(query, [AuditEntry._meta.db_table]).fetchall())
            for name in triggers:
                cursor.execute(f"DROP TRIGGER {connection.ops.quote_name(name)}")
            try:
                super().handle(**options)
            finally:
                for definition in triggers.values():
                    cursor.execute(definition)
