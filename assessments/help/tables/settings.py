"""The environment variables, as the settings describe them where they read them."""

from alarmreg.settings.environment import VARIABLES
from assessments.help.tables.markdown import code, table

SIGN_ON_PREFIX = "ALARMREG_OIDC_"


def variables() -> str:
    return _table(sorted(name for name in VARIABLES if not name.startswith(SIGN_ON_PREFIX)))


def sign_on_variables() -> str:
    return _table([name for name in VARIABLES if name.startswith(SIGN_ON_PREFIX)])


def _table(names: list[str]) -> str:
    rows = []
    for name in names:
        default, about = VARIABLES[name]
        rows.append([code(name), code(default) if default else "", about])
    return table(["Variable", "Default", "Meaning"], rows)
