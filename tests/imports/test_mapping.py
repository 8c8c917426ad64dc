from alarmreg.core import jobs
from alarmreg.imports.exports import register_workbook
from alarmreg.imports.mappings import mapping_of, save_mapping
from alarmreg.imports.services import confirm
from tests.factories import import_text, work

FOREIGN = "Messstelle,Grenzwert,Blatt\nLAH-1,85,7"
ROUTE = "/api/v1/sites/works/imports/register/mapping/"


def test_a_file_without_a_tag_column_is_mapped_on_a_page_and_the_site_remembers(facilitator, pages):
    refused, client = import_text(facilitator, FOREIGN, dry_run=True), pages(facilitator)
    address = f"/sites/works/imports/{refused.pk}/mapping/"
    assert address in client.get(refused.get_absolute_url()).text
    page = client.get(address)
    assert "LAH-1" in page.text
    answer = client.post(address, dict(zip(page.context["form"].fields, ["tag", "setpoint", "ignore"], strict=True)))
    work()
    assert "1 new" in client.get(answer.url).text
    import_text(facilitator, FOREIGN.upper())
    alarm = facilitator.site.alarms.get()
    assert (alarm.tag, alarm.latest.setpoint, alarm.latest.extra) == ("LAH-1", 85, {})


def test_a_header_is_forgotten_on_the_mapping_page(facilitator, pages):
    save_mapping(facilitator, {"Blatt": "ignore", "Messstelle": "tag"})
    client, address = pages(facilitator), "/sites/works/imports/register/mapping/"
    client.post(address, dict(zip(client.get(address).context["form"].fields, ["forget", "tag"], strict=True)))
    assert mapping_of(facilitator.site) == {"Messstelle": "tag"}


def test_the_mapping_is_kept_by_rest(facilitator, auditor, api):
    client = api(facilitator)
    assert client.patch(ROUTE, {"mapping": {"Messstelle": "colour"}}).status_code == 400
    assert api(auditor, "read").patch(ROUTE, {"mapping": {"Messstelle": "tag"}}).status_code == 403
    client.patch(ROUTE, {"mapping": {"Messstelle": "tag"}})
    assert client.get(ROUTE).json() == {"mapping": {"Messstelle": "tag"}}
    assert import_text(facilitator, FOREIGN).status == "done"


def test_two_headers_for_one_column_wait_for_a_mapping(facilitator):
    text = "tag,Priority,Priority\nA,Low,High"
    assert import_text(facilitator, text).result["needs_mapping"]
    save_mapping(facilitator, {"Priority": "", "Priority #2": "priority"})
    import_text(facilitator, text)
    revision = facilitator.site.alarms.get().latest
    assert (revision.priority, revision.extra) == ("High", {"Priority (extra)": "Low"})
    exported = register_workbook(facilitator.site, facilitator.site.alarms.all())
    assert import_text(facilitator, exported).result["to_write"] == 0


def test_confirming_reads_the_file_as_the_preview_did(facilitator):
    preview = import_text(facilitator, "tag,Grenzwert\nA,5", dry_run=True)
    save_mapping(facilitator, {"Grenzwert": "setpoint"})
    jobs.run(confirm(facilitator, preview).pk)
    assert facilitator.site.alarms.get().latest.setpoint is None


def test_a_preview_warns_when_an_unknown_header_may_be_what_approval_needs(facilitator, pages):
    client, text = pages(facilitator), "tag,priority,cause,consequence,Was tun\nLAH-1,Low,Stops,Spills,Close it"
    preview = import_text(facilitator, text, dry_run=True)
    assert "No column was read as the <b>response</b>" in client.get(preview.get_absolute_url()).text
    assert client.get(f"/sites/works/imports/{preview.pk}/mapping/").context["rows"][0][0].label == "Was tun"
    import_text(facilitator, text)
    for quiet in (text, "tag\nLAH-2"):  # no alarm is new; no header is unknown
        assert "No column" not in client.get(import_text(facilitator, quiet, dry_run=True).get_absolute_url()).text
