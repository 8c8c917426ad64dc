import pytest

from alarmreg.common.errors import InputError
from alarmreg.tabular.xlsx_writer import workbook
from assessments.replay import Change, Design, design_as_csv, read_design

HEADER = "tag,condition,remove,on_delay_s,off_delay_s,trigger_tag,trigger_condition,suppress_for_min\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "design.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_design(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "FI-1,HI,,2.5,120,K-1,TRIP,10\n",
        "Proposed changes\r\n\r\nTag;Condition;Remove;On-delay (s);Off delay [min];Trigger;Trigger condition;Suppress for\r\n"
        " FI-1 ;HI;no;2,5;2;K-1;TRIP;600 s\r\n;;;;;;;\r\n".encode("utf-16"),
        workbook({"Design": (HEADER.strip().split(","), [["FI-1", "HI", "-", 2.5, "2 min", "K-1", "TRIP", 10]])}),
    ],
    ids=["plain", "untidy", "workbook"],
)
def test_a_design_reads_alike_however_it_was_saved(read, content):
    [change] = read(content).design().changes
    delays = "an added on-delay of 2.5 s, an added off-delay of 120 s"
    assert change.in_words == f"{delays} and suppression by K-1 TRIP for up to 10 min"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "A,HI,,5,,,,\nB,HI,,soon,,,,\nC,HI,perhaps,,,,,",
            r"line 3: on_delay_s: 'soon'.*\n.*line 4: remove: 'perhaps'",
        ),
        ("A,HI,,-5,,,,", "line 2: on_delay_s: '-5' is negative"),
        ("A,HI,,1e12,,,,", "line 2: on_delay_s: .* 604800"),
        (",HI,yes,,,,,", "line 2: The tag is blank"),
        ("A,HI,,,,,TRIP,", "line 2: The trigger has a condition but no tag"),
        ("A,HI,,5,,,,\na,High,,6,,,,", "line 3: A HI has a different change at design.csv, line 2"),
        ("A,HI,,,,a,PVHI,", "line 2: A HI is its own trigger"),
        ("C,HI,,,,A,HI,\nA,HI,,,,B,HI,\nB,HI,,,,A,HI,", "line 3: The triggers form a loop: A HI is suppressed by B HI"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(HEADER + rows)


def test_a_file_without_a_tag_column_is_refused(read):
    with pytest.raises(InputError, match="no header was found"):
        read("name,delay\nA,5\n")


def test_a_column_that_replay_cannot_use_gets_a_warning(read):
    setpoint, deadband, mistyped = read("tag,New setpoint,deadband,on_dealy_s\nA,80,2,5\n").warnings
    assert "a journal has no process values" in setpoint
    assert "a journal has no process values" in deadband
    assert "'on_dealy_s' is not one of a design's" in mistyped


def test_written_designs_read_back_and_hold_no_formula(read):
    north = Design(changes=[Change(tag="=1+1", condition="HI", remove=True), Change(tag="A", off_delay_s=0.5)])
    south = Design(changes=[Change(tag="A", trigger_tag="K,1", trigger_condition="TRIP", suppress_for_min=5)])
    text = design_as_csv({"North": north, "South": south})
    assert "\n'=1+1," in text
    assert (read(text).design("north"), read(text).design("South")) == (north, south)
