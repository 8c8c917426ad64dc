from types import SimpleNamespace

import pytest
from django.db import transaction

from tests.system.access.plant import build_plant


@pytest.fixture(scope="module")
def built(django_db_setup, django_db_blocker):
    """Built once for a file, in a transaction that is never committed."""
    with django_db_blocker.unblock(), transaction.atomic():
        yield SimpleNamespace(ours=build_plant("ours"), theirs=build_plant("zqtheirs"))
        transaction.set_rollback(True)


@pytest.fixture
def plants(built, db, settings):
    settings.STRANGER_REQUESTS_PER_MINUTE = settings.LOGINS_PER_MINUTE = settings.REQUESTS_PER_MINUTE = 10**6
    return built
