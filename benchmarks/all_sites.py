"""The page over all of a person's sites, against opening each site's own overview.

    python -m benchmarks.all_sites FOLDER [--sites 50] [--consoles 2]

The sites are built in FOLDER the first time, and then reused. It exits with 1 if the page takes over half as long.
"""

import argparse
import os
import statistics
import sys
import time
from datetime import timedelta
from pathlib import Path

import django
from django.core.management import call_command
from django.test import Client

ROUNDS = 5
MAX_RATIO = 0.5


def build(sites: int, consoles: int) -> None:
    """Sites with 50 claims and a month's journal on each console, and a full trend."""
    import polars as pl
    from django.contrib.auth.models import User
    from django.core.files.base import ContentFile

    from alarmreg.core.access import actor_on
    from alarmreg.core.jobs import run_now
    from alarmreg.core.services.sites import create_site
    from alarmreg.imports.services import import_table
    from alarmreg.journal.services import import_journal
    from assessments.overview.site_summaries import TREND_DAYS, take_tally
    from assessments.verdicts.recomputation import recompute
    from benchmarks import plant

    user = User.objects.create(username=plant.USER, is_superuser=True)
    names = [f"C{number}" for number in range(consoles)]
    alarms = pl.concat(map(plant.register, names)).drop_nulls("scenario")
    for number in range(sites):
        site = create_site(user, slug=f"site-{number}", name=f"Site {number}", self_approval=True)
        actor = actor_on(site.slug, user)
        for kind, table in {"scenarios": plant.study(alarms), "register": alarms}.items():
            run_now(import_table(actor, kind, [ContentFile(table.write_csv().encode(), f"{kind}.csv")]))
        for name in names:
            run_now(import_journal(actor, [ContentFile(plant.journal(name, 2000), "journal.csv")], console=name))
        recompute(site)
        take_tally(site)
        tally = site.tallies.get()
        for _ in range(TREND_DAYS):
            tally.pk = None
            tally.day -= timedelta(days=1)
            tally.taken_at -= timedelta(days=1)
            tally.save()


def cpu_s(browser: Client, addresses: list[str]) -> float:
    start = time.process_time()
    for address in addresses:
        if browser.get(address).status_code != 200:
            raise RuntimeError(f"{address} was refused.")
    return time.process_time() - start


def compare() -> float:
    from django.contrib.auth.models import User

    from alarmreg.core.models import Site

    browser = Client(SERVER_NAME="localhost")
    browser.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")
    own_pages = [site.get_absolute_url() for site in Site.objects.all()]
    first_s = cpu_s(browser, ["/overview/"])
    together_s = statistics.median(cpu_s(browser, ["/overview/"]) for _ in range(ROUNDS))
    apart_s = min(cpu_s(browser, own_pages) for _ in range(2))
    print(f"One page: {together_s:.2f} s of CPU, and {first_s:.2f} s on a process's first visit.")
    print(f"{len(own_pages)} overviews: {apart_s:.2f} s. The ratio is {together_s / apart_s:.2f}.")
    return together_s / apart_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sites", type=int, default=50)
    parser.add_argument("--consoles", type=int, default=2, help="of each site")
    options = parser.parse_args()
    os.environ.update(DJANGO_SETTINGS_MODULE="alarmreg.settings", ALARMREG_HOME=str(options.folder))
    os.environ.update(ALARMREG_STORAGE="", EMAIL_URL="", DATABASE_URL="", CELERY_BROKER_URL="")
    django.setup()
    from alarmreg.core.models import Site

    call_command("migrate", verbosity=0)
    if not Site.objects.exists():
        build(options.sites, options.consoles)
    sys.exit("The page is too slow." if compare() > MAX_RATIO else None)


if __name__ == "__main__":
    main()
