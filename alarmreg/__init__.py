"""What people and machines put on record: sites, alarms, claims and journals."""

from alarmreg import compat, polars_runtime

compat.install()
polars_runtime.install()
