import secrets
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand


class Command(BaseCommand):
    help = "On an installation without users, make `admin` and print its password."

    def handle(self, *args: Any, **options: Any) -> None:
        if not User.objects.exists():
            password = secrets.token_urlsafe(12)
            User.objects.create_superuser("admin", password=password)
            self.stdout.write(f"Log in as  admin  with the password  {password}")
            self.stdout.write("It is shown only now. `alarmreg changepassword admin` sets another.")
