import io

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.utils import timezone

pytestmark = pytest.mark.django_db


def printed_password():
    call_command("first_login", stdout=(printed := io.StringIO()))
    return printed.getvalue().partition("\n")[0].rpartition(" ")[2]


def test_the_first_password_is_printed_at_every_start_until_it_is_used(settings):
    password = printed_password()
    assert User.objects.get(username="admin", is_superuser=True).check_password(password)
    assert printed_password() == password
    User.objects.update(last_login=timezone.now())
    assert printed_password() == ""
    assert not (settings.HOME / "first-password").exists()


def test_a_password_that_was_changed_stays_changed():
    printed_password()
    admin = User.objects.get()
    admin.set_password("my own")
    admin.save()
    assert printed_password() == ""
    assert User.objects.get().check_password("my own")
