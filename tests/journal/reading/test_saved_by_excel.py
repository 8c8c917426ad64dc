import csv
import io
from contextlib import suppress
from datetime import datetime

import pytest
import xlsxwriter

SAMPLES = {
    "experion.csv": ("utf-8-sig", ","),
    "experion-times-only.csv": ("cp1252", ","),
    "wincc.csv": ("cp1252", ";"),
    "deltav.txt": ("utf-16", "\t"),
    "factorytalk.csv": ("utf-8", ","),
    "intouch.csv": ("utf-8", ","),
    "ignition.csv": ("utf-8", ","),
    "intervals.csv": ("utf-8", ";"),
}
TIME_FORMATS = ["%m/%d/%Y %H:%M:%S.%f", "%m/%d/%Y %I:%M:%S.%f %p", "%d/%m/%Y %H:%M:%S", "%d.%m.%Y %H:%M:%S"]


def typed(cell):
    """What Excel makes of a cell of a CSV file."""
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    for time_format in [*TIME_FORMATS, "%Y-%m-%d %H:%M:%S.%f", "%H:%M:%S"]:
        with suppress(ValueError):
            moment = datetime.strptime(f"{cell.replace('.0000000', '.0')}Z", f"{time_format}%z").replace(tzinfo=None)
            return moment.time() if time_format == "%H:%M:%S" else moment
    return cell


def as_workbook(rows):
    with xlsxwriter.Workbook(output := io.BytesIO(), {"default_date_format": "m/d/yy h:mm"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, [typed(cell) for cell in row])
    return output.getvalue()


def as_padded_csv(rows):
    width = max(map(len, rows))
    csv.writer(output := io.StringIO(), delimiter=";").writerows(row + [""] * (width - len(row)) for row in rows)
    return output.getvalue().encode("cp1252")


@pytest.mark.parametrize("save", [as_workbook, as_padded_csv])
@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_saved_again_by_excel_gives_the_same_events(read, samples, name, save):
    encoding, separator = SAMPLES[name]
    original = (samples / name).read_bytes()
    rows = list(csv.reader(original.decode(encoding).splitlines(), delimiter=separator))
    again, first = read(save(rows), details=False), read(original, details=False)
    assert again.events.rows() == first.events.rows()
    assert again.summary.warnings == first.summary.warnings
