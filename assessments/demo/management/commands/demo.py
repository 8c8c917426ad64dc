from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import BaseCommand
from django.db import transaction
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.access import actor_on
from alarmreg.core.models import Role, Site
from alarmreg.core.services.members import set_role
from alarmreg.core.services.sites import create_site
from alarmreg.runtime.data_folder import stored_secret
from assessments.demo.clock import ZONE, morning_of
from assessments.demo.load import extend_journal, load_plant
from assessments.demo.plant import BASELINE_DAYS_AGO
from assessments.demo.tables import create_tables_if_new
from assessments.overview.site_summaries import take_tally
from assessments.reports.schedules.services import create_schedule
from assessments.verdicts.recomputation import recompute

SLUG = "demo"
SHIFT_TIMES = [{"name": "Day", "start": "06:00"}, {"name": "Night", "start": "18:00"}]
USERS = [Role.ADMIN.value, Role.FACILITATOR.value, Role.APPROVER.value, Role.AUDITOR.value]


class Command(BaseCommand):
    help = "Load the invented demo plant, or bring its journal up to today, and print its logins."

    def handle(self, *args: Any, **options: Any) -> None:
        create_tables_if_new()
        call_command("migrate", verbosity=0)
        is_loaded = Site.objects.filter(slug=SLUG).exists() and (settings.HOME / "demo-passwords").exists()
        if not is_loaded and User.objects.exists():
            raise InputError(f"{settings.HOME} holds other data. Give the demo a folder of its own in ALARMREG_HOME.")
        passwords = {}
        for name in USERS:
            passwords[name] = stored_secret(settings.HOME / "demo-passwords" / name, entropy_bytes=9)
        if is_loaded:
            extend_journal(actor_on(SLUG, User.objects.get(username="admin")))
        else:
            self.stdout.write("Loading the demo plant…")
            self.load(passwords)
        site = Site.objects.get(slug=SLUG)
        recompute(site)
        take_tally(site)
        self.stdout.write("The demo plant is invented. Its users and their passwords:")
        for name, password in passwords.items():
            self.stdout.write(f"  {name:<12} {password}")

    @transaction.atomic  # so that an interrupted load starts afresh
    def load(self, passwords: dict[str, str]) -> None:
        with ThreadPoolExecutor(1) as pool:
            hashes = pool.map(make_password, passwords.values())  # slow on purpose, so another core does it meanwhile
            self.create_the_site()
            facilitator = actor_on(SLUG, User.objects.get(username="facilitator"))
            approver = actor_on(SLUG, User.objects.get(username="approver"))
            load_plant(facilitator, approver)
            create_schedule(facilitator, kind="performance", frequency="monthly")
            for name, hashed in zip(passwords, hashes, strict=True):
                User.objects.filter(username=name).update(password=hashed)

    def create_the_site(self) -> None:
        """The site and its users, on the day before the baseline is loaded."""
        with morning_of(timezone.localdate(timezone=ZONE) - timedelta(days=BASELINE_DAYS_AGO + 1)):
            admin = User.objects.create_superuser("admin")
            name = "Demo solvent works (invented)"
            create_site(admin, slug=SLUG, name=name, time_zone=ZONE.key, shift_times=SHIFT_TIMES)
            for role in USERS[1:]:
                User.objects.create_user(role)
                set_role(actor_on(SLUG, admin), username=role, role=role)
