from types import SimpleNamespace

import pytest
from django.db import transaction

from tests.system.access.plant import build_plant


@pytest.fixture(scope="module")
def our_plant(django_db_setup, django_db_blocker):
    """Built once for a file, in a transaction that is never committed."""
    with django_db_blocker.unblock(), transaction.atomic():
        yield build_plant("ours")
        transaction.set_rollback(True)


@pytest.fixture(scope="module")
def their_plant(our_plant, django_db_blocker):
    """In the same transaction."""
    with django_db_blocker.unblock():
        return build_plant("zqtheirs")


@pytest.fixture
def plant(our_plant, db, settings):
    settings.STRANGER_REQUESTS_PER_MINUTE = settings.LOGINS_PER_MINUTE = settings.REQUESTS_PER_MINUTE = 10**6
    return our_plant


@pytest.fixture
def plants(their_plant, plant):
    return SimpleNamespace(ours=plant, theirs=their_plant)
