"""Settings. With nothing in the environment they suit one laptop; docs/reference/settings.md lists the variables."""

from alarmreg.settings import application, security, sign_on
from alarmreg.settings.application import *  # noqa: F403
from alarmreg.settings.data import *  # noqa: F403
from alarmreg.settings.environment import HOME as HOME
from alarmreg.settings.security import *  # noqa: F403
from alarmreg.settings.sign_on import *  # noqa: F403
from alarmreg.settings.work import *  # noqa: F403

if sign_on.OIDC_ISSUER:
    INSTALLED_APPS = [*application.INSTALLED_APPS, *sign_on.ALLAUTH_APPS]
    MIDDLEWARE = [*security.MIDDLEWARE, sign_on.ALLAUTH_MIDDLEWARE]
    MIGRATION_MODULES = sign_on.ALLAUTH_WITHOUT_TABLES
