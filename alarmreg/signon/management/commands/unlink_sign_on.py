from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser

from alarmreg.signon.services import unlink


class Command(BaseCommand):
    help = "Unlink a user from their company account, so that they can be linked to another."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USER")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(f"There is no user {username}.")
        unlink(user, reason="By the command unlink_sign_on, on the server")
        self.stdout.write(f"{user} is unlinked. To link again they need a password: alarmreg changepassword {user}")
