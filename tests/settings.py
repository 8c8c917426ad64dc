"""The product's settings, in a folder that is thrown away. TEST_DATABASE_URL runs the suite on PostgreSQL."""

import atexit
import os
import shutil
import tempfile

os.environ.update(
    ALARMREG_HOME=tempfile.mkdtemp(prefix="alarmreg-test-"),
    DATABASE_URL=os.environ.get("TEST_DATABASE_URL", ""),
    CELERY_BROKER_URL="memory://localhost",
    ALARMREG_STORAGE="",
    EMAIL_URL="",
    ALARMREG_OIDC_ISSUER="",
    ALARMREG_OIDC_CLIENT_ID="",
)
os.environ.setdefault(
    "POLARS_MAX_THREADS", "1"
)  # on frames this small, more only cost time. Real processes have theirs
atexit.register(shutil.rmtree, os.environ["ALARMREG_HOME"], ignore_errors=True)

from alarmreg.settings import *  # noqa: E402, F403

if os.environ["DATABASE_URL"]:
    DATABASES["default"]["OPTIONS"]["options"] = "-c synchronous_commit=off"  # noqa: F405
else:
    DATABASES["default"]["OPTIONS"]["cached_statements"] = 2000  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test's client would list every static file anew
