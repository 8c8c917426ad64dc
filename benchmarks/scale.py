"""A plant at ten times the usual size: 100 consoles, 200,000 alarms and 5,000 claims.

    python -m benchmarks.scale FOLDER [recompute] [modes] [workers] [edit] [crowd] [--consoles 100]

The plant is built in FOLDER the first time, which is slow, and then reused. It is on SQLite unless --database names an
empty PostgreSQL database, which needs a folder of its own. It exits with 1 if a target is missed.
"""

import argparse
import os
import sys
from pathlib import Path

import django
from django.core.management import call_command

PARTS = ["recompute", "modes", "workers", "edit", "crowd"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="part", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--consoles", type=int, default=100, help="each with 2,000 alarms and 50 claims")
    parser.add_argument("--rows", type=int, default=50_000, help="in the month's journal of each console")
    parser.add_argument("--database", default="", metavar="URL")
    parser.add_argument("--broker", default="", metavar="URL", help="a Redis that nothing else uses")
    options = parser.parse_intermixed_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"There is no part {min(unknown)}.")
    os.environ.update(
        DJANGO_SETTINGS_MODULE="alarmreg.settings",
        ALARMREG_HOME=str(options.folder),
        ALARMREG_STORAGE="",
        EMAIL_URL="",
        DATABASE_URL=options.database,
        CELERY_BROKER_URL=options.broker,
    )
    django.setup()
    from alarmreg.core.models import Site
    from benchmarks import crowd, modes, plant, verdicts

    call_command("migrate", verbosity=0)
    if not Site.objects.exists():
        plant.build(options.consoles, options.rows)
    verdicts.recompute(plant.admin().site)
    parts = {
        "recompute": verdicts.against_an_insert,
        "modes": modes.with_and_without,
        "workers": verdicts.two_workers,
        "edit": verdicts.one_edit,
        "crowd": crowd.work,
    }
    missed = [name for name in options.parts or PARTS if not parts[name]()]
    sys.exit(f"Missed: {', '.join(missed)}." if missed else None)


if __name__ == "__main__":
    main()
