from alarmreg.cli import main

main()
