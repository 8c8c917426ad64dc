import pytest

from alarmreg.common.errors import InputError
from alarmreg.journal.reading import parse_rows
from alarmreg.tabular import delimited

HEADER = "Event Time,Location Tag,Source,Condition,Action,Priority,Description,Value,Units\n"
AT = "5/25/2026 9:00:00.000,02,LI-1,"


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("PVHIGH,,U 15", ("alarm", "PVHIGH", "Urgent", False)),
        ("PVHIGH,,J 00", ("alarm", "PVHIGH", "Journal", True)),
        ("PVHIGH,,", ("other", "PVHIGH", None, False)),
        ("PVHIGH,ACK PNT,", ("ack", "PVHIGH", None, False)),
        ("PVHIGH,CNF,L 00", ("other", "PVHIGH", "Low", False)),
        ("DISABL,,L 00", ("out_of_service", "*", "Low", False)),
        ("ENABLE,,", ("in_service", "*", None, False)),
        ("CHANGE,,H 00", ("change", "CHANGE", "High", False)),
    ],
)
def test_action_priority_and_condition_make_the_kind(read, words, expected):
    assert read(f"{HEADER}{AT}{words},X,1,m\n").events.select("kind", "condition", "priority", "log_only").rows() == [
        expected
    ]


def test_an_unknown_priority_letter_is_not_guessed(read):
    with pytest.raises(InputError, match=r"\(blank\) with priority Q 00"):
        read(f"{HEADER}{AT}PVHIGH,,Q 00,X,1,m\n")


@pytest.mark.parametrize("block_bytes", [50, 97, 2**20])
def test_descriptions_keep_their_commas_quotes_and_line_breaks(read, monkeypatch, block_bytes):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block_bytes)
    monkeypatch.setattr(parse_rows, "MIN_BATCH_ROWS", 1)
    texts = ["DRUM A,B,C", "TO COOLER\n& QUENCH", "A,B\nC,D\nE", '2" LINE', '"A" PUMP', "TANKS 1,2", '"OPEN', "PLAIN"]
    file = read(HEADER + "".join(f"{AT}PVHIGH,,L 00,{text},12.5,m3/h\n" for text in texts))
    assert file.events.select("description", "value").rows() == [(text, "12.5") for text in texts]
    assert file.summary.ignored == {"continues the description above": 3}


def test_an_alarm_with_a_ruined_time_is_not_taken_for_text(read):
    file = read(f"{HEADER}{AT}PVHIGH,,L 00,X,1,m\n####,02,LI-1,PVHIGH,,L 00,X,1,m\n")
    assert [rejection.lines for rejection in file.summary.rejected] == [[3]]


def test_two_stray_quotes_do_not_swallow_the_rows_between(read):
    with pytest.raises(InputError, match="line 2: a quote opens"):
        read(HEADER + "".join(f"{AT}PVHIGH,,L 00,{text},1,m\n" for text in ['"A', "B", 'PIPE 2"']))


def test_a_full_report_may_be_cut_off(read):
    assert "32,000 rows" in read(HEADER + f"{AT}PVHIGH,,L 00,X,1,m\n" * 32_000).summary.warnings[0]


def without_dates(end, *clocks):
    rows = "".join(f"{clock},02,LI-1,PVHIGH,,L 00,X,1,m\n" for clock in clocks)
    return f"Filter Applied: Event Time: {end}\nSort Criteria: Event Time descending\n{HEADER}{rows}"


def test_lost_dates_are_counted_back_through_slight_disorder(read):
    clocks = ["23:00:00", "8:00:00", "8:00:02", "0:00:01", "23:59:59", "0:00:00", "23:59:58"]
    file = read(without_dates("Before 5/25/2026 1:00:00 AM", *clocks))
    found = file.events["time"].dt.strftime("%d %T").to_list()
    assert found == [
        "23 23:59:58",
        "23 23:59:59",
        "24 00:00:00",
        "24 00:00:01",
        "24 08:00:00",
        "24 08:00:02",
        "24 23:00:00",
    ]
    assert "counted back" in file.summary.warnings[0]


def test_without_an_end_there_is_nothing_to_count_back_from(read):
    with pytest.raises(InputError, match="the times have no date"):
        read(without_dates("After 5/25/2026 1:00:00 AM", "8:00:00"))


@pytest.mark.parametrize(
    "order",
    [
        "Source,Event Time,Condition,Action,Priority,Description,Value",
        "Event Time,Source,Description,Condition,Action,Priority,Value",
        "Event Time,Source,Condition,Description,Value,Action,Priority",
        "Priority,Description,Source,Condition,Action,Value,Event Time",
    ],
)
def test_columns_may_stand_in_any_order(read, order):
    texts = ["DRUM A,B,C", "TO COOLER\n& QUENCH", "A, B\nC,D\nE", '2" LINE', "PLAIN"]
    words = [("PVHIGH", "", "L 00", "alarm"), ("OFFNRM", "OK", "H 00", "return"), ("CHANGE", "", "", "change")]
    lines = [order]
    expected = []
    for text in texts:
        for condition, action, priority, kind in words:
            cells = {"Event Time": "5/25/2026 9:00:00.000", "Source": "LI-1", "Description": text, "Value": ""}
            cells |= {"Condition": condition, "Action": action, "Priority": priority}
            cells["Value"] = "41" if kind == "change" else ""
            lines.append(",".join(cells[header] for header in order.split(",")))
            expected.append(("LI-1", condition, kind, text))
    file = read("\n".join(lines))
    assert file.events.select("tag", "condition", "kind", "description").rows() == expected


def test_a_spill_that_stayed_at_the_end_when_the_columns_were_moved_loses_no_alarm(read):
    file = read("Description,Priority,Action,Condition,Source,Event Time\nDRUM A,L 00,,PVLOW,LI-1,5/25/2026 9:00:01,B")
    assert file.events.select("kind", "description").rows() == [("alarm", "DRUM A,B")]
