"""The commands that work on files, without the seconds that a new process takes to start Django and make its tables."""

import io
from contextlib import contextmanager, redirect_stdout
from unittest import mock

from django.db import transaction

from alarmreg import cli
from assessments.offline import command, plan_command


@contextmanager
def borrowed_database():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def printed_by(*arguments):
    """What `alarmreg assess` or `alarmreg plan` prints. The test's empty database is its temporary one."""
    with (
        mock.patch.object(command, "temporary_database", borrowed_database),
        mock.patch.object(plan_command, "temporary_database", borrowed_database),
        redirect_stdout(io.StringIO()) as printed,
    ):
        cli.run([str(argument) for argument in arguments])
    return printed.getvalue()
