#!/usr/bin/env python
"""The same program as `alarmreg`, where Django's tools expect to find it."""

from alarmreg.cli import main

if __name__ == "__main__":
    main()
