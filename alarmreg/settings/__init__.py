"""Settings. With nothing in the environment they suit one laptop; docs/operation.md lists the variables."""

from alarmreg.settings.application import *  # noqa: F403
from alarmreg.settings.data import *  # noqa: F403
from alarmreg.settings.environment import HOME as HOME
from alarmreg.settings.security import *  # noqa: F403
from alarmreg.settings.work import *  # noqa: F403
