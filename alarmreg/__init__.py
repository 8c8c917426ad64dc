"""What people and machines put on record: sites, alarms, claims and journals."""

from alarmreg import compat
from alarmreg.runtime import polars_build

compat.install()
polars_build.install()
