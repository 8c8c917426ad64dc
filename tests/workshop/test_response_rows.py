from hypothesis import given, settings
from hypothesis import strategies as st

from alarmreg.core.fields import Prose
from alarmreg.register.models import AlarmRevision
from alarmreg.workshop.response_rows import Row, as_texts, rows_from_columns, rows_of
from tests.selection import sample_size

cell = st.sampled_from(["", "", " ", "—", "Stop it", "a\nb", "a\u2028b", " -5 "])


def stored(rows):
    return AlarmRevision(**{name: Prose().to_python(text) for name, text in as_texts(rows).items()})


def test_a_blank_first_cell_does_not_move_the_second_up():
    rows = [Row("Pump stops", "Overflow", "Shut the inlet", ""), Row("Valve sticks", "", "", "No flow")]
    assert rows_of(stored(rows)) == rows


def test_a_column_of_dashes_is_empty_and_so_cannot_pass_for_a_response():
    assert as_texts(rows_from_columns([["Pump stops"], [], ["—"], []]))["response"] == ""


@settings(max_examples=sample_size(200))
@given(st.lists(st.lists(cell, max_size=4), min_size=4, max_size=4))
def test_rows_come_back_as_they_were_stored(columns):
    rows = rows_from_columns(columns)
    assert rows_of(stored(rows)) == rows
