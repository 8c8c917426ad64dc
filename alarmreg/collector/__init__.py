"""`alarmreg collect`: reads the plant's journals and delivers them to a site. No Django, and no database of its own.

    source → outbox on disk → the site imports the rows → the time that they cover is declared

Rows and time travel apart. A piece of a journal adds no covered time when it is imported, and its time is declared only
afterwards, so whatever is lost or refused on the way is a gap.
"""
