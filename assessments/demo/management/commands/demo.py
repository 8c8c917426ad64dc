from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management.base import BaseCommand
from django.db import transaction

from alarmreg.common.errors import InputError
from alarmreg.core.access import actor_on
from alarmreg.core.models import Role, Site
from alarmreg.core.services.members import set_role
from alarmreg.core.services.sites import create_site
from alarmreg.runtime.data_folder import stored_secret
from assessments.demo.load import extend_journal, load_plant
from assessments.reports.schedules.services import create_schedule
from assessments.verdicts.recomputation import recompute

SLUG = "demo"
SHIFT_TIMES = [{"name": "Day", "start": "06:00"}, {"name": "Night", "start": "18:00"}]
USERS = [Role.ADMIN.value, Role.FACILITATOR.value, Role.APPROVER.value, Role.AUDITOR.value]


class Command(BaseCommand):
    help = "Load the invented demo plant, or bring its journal up to today, and print its logins."

    def handle(self, *args: Any, **options: Any) -> None:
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
        recompute(Site.objects.get(slug=SLUG))
        self.stdout.write("The demo plant is invented. Its users and their passwords:")
        for name, password in passwords.items():
            self.stdout.write(f"  {name:<12} {password}")

    @transaction.atomic  # so that an interrupted load starts afresh
    def load(self, passwords: dict[str, str]) -> None:
        admin = User.objects.create_superuser("admin", password=passwords["admin"])
        create_site(
            admin, slug=SLUG, name="Demo solvent works (invented)", time_zone="Europe/London", shift_times=SHIFT_TIMES
        )
        for name in USERS[1:]:
            set_role(actor_on(SLUG, admin), username=name, role=name, password=passwords[name])
        facilitator = actor_on(SLUG, User.objects.get(username="facilitator"))
        approver = actor_on(SLUG, User.objects.get(username="approver"))
        load_plant(facilitator, approver)
        create_schedule(facilitator, kind="performance", frequency="monthly")
