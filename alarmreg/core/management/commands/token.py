from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.http import Http404

from alarmreg.core.access import actor_on
from alarmreg.core.models import Scope
from alarmreg.core.services.tokens import TOKEN_DAYS, create_token


class Command(BaseCommand):
    help = "Make a token for the REST API, and print it alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", choices=["create"])
        parser.add_argument("user", metavar="USER")
        parser.add_argument("--site", required=True, help="the site's short name")
        parser.add_argument("--scope", required=True, choices=Scope.values, help="what the token may do")
        parser.add_argument("--name", default="", help="what the token is for")
        parser.add_argument(
            "--days", type=int, default=TOKEN_DAYS, help="the days until it expires (default %(default)s)"
        )

    def handle(self, *args: Any, user: str, site: str, scope: str, name: str, days: int, **options: Any) -> str:
        is_set_up = User._meta.db_table in connection.introspection.table_names()
        owner = User.objects.filter(username=user).first() if is_set_up else None
        if owner is None:
            raise CommandError(f"There is no user {user!r} in {settings.HOME}. ALARMREG_HOME chooses the data folder.")
        try:
            return create_token(actor_on(site, owner), scope=scope, name=name, days=days)[1]
        except (Http404, PermissionDenied) as error:
            raise CommandError(error) from error
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
