from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management.base import BaseCommand

from alarmreg.runtime.data_folder import stored_secret


class Command(BaseCommand):
    help = "On an installation without users, make `admin`. Print its password until it has been used or changed."

    def handle(self, *args: Any, **options: Any) -> None:
        password_file = settings.HOME / "first-password"
        if not User.objects.exists():
            password_file.unlink(missing_ok=True)
            User.objects.create_superuser("admin", password=stored_secret(password_file, entropy_bytes=12))
        admin = User.objects.filter(username="admin", last_login=None).first()
        if admin and password_file.exists() and admin.check_password(password := password_file.read_text()):
            self.stdout.write(f"Log in as  admin  with the password  {password}")
            self.stdout.write("Then choose your own. If it is lost, `alarmreg changepassword admin` sets another.")
        else:
            password_file.unlink(missing_ok=True)
