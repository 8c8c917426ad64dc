from datetime import timedelta

from alarmreg.collector.coverage import Coverage
from alarmreg.collector.outbox import Piece
from tests.journal.storing import span, utc

DAY = "2026-03-02"


def between(start, end):
    return span(f"{DAY} {start}", f"{DAY} {end}")


def note_rows(coverage, first, last, piece=None, follows=None, console="Tanks"):
    piece = piece or Piece(name="rows", follows=follows and follows.id)
    coverage.note_imported(piece, "Tanks", {console: [between(first, last)]}, timedelta(hours=2))
    return piece


def note_listening(coverage, start, end):
    piece = Piece(name="events", covers_between_rows=False, listened=between(start, end))
    coverage.note_imported(piece, "Tanks", {"Tanks": [between("01:00", "23:00")]}, timedelta(hours=2))


def due(coverage, until="23:00"):
    return [f"{name} {start:%H:%M}-{end:%H:%M}" for name, (start, end) in coverage.due(utc(f"{DAY} {until}"))]


def test_a_short_silence_between_pieces_is_covered_and_a_long_one_is_not():
    coverage = Coverage()
    first = note_rows(coverage, "08:03", "08:04")
    second = note_rows(coverage, "09:55", "09:56", follows=first)
    note_rows(coverage, "12:01", "12:02", follows=second)

    assert due(coverage) == ["Tanks 08:00-10:00", "Tanks 12:00-12:10"]


def test_the_period_that_is_still_being_written_waits():
    coverage = Coverage()
    note_rows(coverage, "08:03", "08:24")

    assert due(coverage, until="08:29") == ["Tanks 08:00-08:20"]
    coverage.note_declared("Tanks", between("08:00", "08:20"))
    assert due(coverage, until="08:31") == ["Tanks 08:20-08:30"]


def test_one_consoles_rows_do_not_cover_another():
    coverage = Coverage()
    first = note_rows(coverage, "08:03", "08:04", console="Boilers")
    second = note_rows(coverage, "08:30", "09:00", follows=first)
    third = note_rows(coverage, "09:15", "09:16", follows=second, console="Boilers")
    note_rows(coverage, "09:30", "11:05", follows=third)

    assert due(coverage) == ["Boilers 08:00-09:20", "Tanks 08:30-11:10"]


def test_neighbours_do_not_cover_the_period_of_a_refused_piece_until_it_is_taken():
    coverage = Coverage()
    first = note_rows(coverage, "08:03", "08:22")
    refused = Piece(name="rows", follows=first.id)
    coverage.note_refused(refused)
    assert due(coverage) == ["Tanks 08:00-08:20"]

    note_rows(coverage, "08:27", "08:45", follows=refused)
    assert due(coverage) == ["Tanks 08:00-08:20", "Tanks 08:30-08:50"]

    note_rows(coverage, "08:24", "08:25", piece=refused)
    assert due(coverage) == ["Tanks 08:00-08:50"]


def test_a_cut_of_seconds_costs_a_subscription_its_whole_period():
    coverage = Coverage()
    note_listening(coverage, "08:03", "08:14")
    note_listening(coverage, "08:14", "08:24:00")
    note_listening(coverage, "08:24:04", "08:45")

    assert due(coverage) == ["Tanks 08:10-08:20", "Tanks 08:30-08:40"]
