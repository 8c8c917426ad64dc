"""Settings for PostgreSQL's planner, whose defaults are for spinning disks and long queries.

With those it reads every alarm to find one console's. They are set after connecting, and not as the start-up parameter
`options`, which PgBouncer refuses.
"""

from typing import Any

from django.conf import settings


def tune_planner(connection: Any, **signal: Any) -> None:
    if connection.vendor == "postgresql" and settings.POSTGRES_PLANNER:
        statements = []
        for name, value in settings.POSTGRES_PLANNER.items():
            statements.append(f"SET {name} = {value}")
        with connection.wrap_database_errors:
            connection.connection.execute("; ".join(statements))
