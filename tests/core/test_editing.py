from alarmreg.core.services.revisions import revise
from tests.factories import make_alarm


def filled(page):
    """What a browser would send back from a form that nobody has touched."""
    values = {field.html_name: field.value() for field in page.context["form"]}
    return {name: value for name, value in values.items() if value not in (None, False)}


def test_saving_an_untouched_form_makes_no_revision(claim, facilitator, pages):
    browser = pages(facilitator)
    for record in (claim, claim.alarm):
        address = f"{record.get_absolute_url()}edit/"
        assert browser.post(address, filled(browser.get(address))).status_code == 302
        assert record.revisions.count() == 1


def test_a_form_takes_units_and_names_what_it_cannot_read(claim, facilitator, pages):
    browser, address = pages(facilitator), f"{claim.get_absolute_url()}edit/"
    form = filled(browser.get(address))
    assert list(browser.post(address, {**form, "action_time_min": "soon"}).context["form"].errors) == [
        "action_time_min"
    ]
    browser.post(address, {**form, "action_time_min": "90 s", "alarm_pfd": "2%", "trained": ""})
    draft = claim.revisions.first()
    assert (draft.action_time_min, draft.alarm_pfd, draft.trained) == (1.5, 0.02, None)


def test_a_clash_keeps_the_typing_and_shows_both_versions(facilitator, approver, console, pages):
    alarm = make_alarm(facilitator, console)
    browser, address = pages(facilitator), f"{alarm.get_absolute_url()}edit/"
    form = {**filled(browser.get(address)), "cause": "Mine"}
    revise(approver, alarm, values={"cause": "Theirs first"}, seen=1)
    page = browser.post(address, form)
    assert ("Theirs first" in page.text, filled(page)["cause"]) == (True, "Mine")
    browser.post(address, filled(page))
    assert alarm.revisions.first().cause == "Mine"


def test_a_new_claim_is_previewed_before_it_exists(facilitator, console, pages):
    make_alarm(facilitator, console)
    form = {
        "alarm": "lah-1",
        "scenario": "New",
        "claimed_pfd": "0.1",
        "process_safety_time_min": "1",
        "action_time_min": "1",
    }
    assert "Not credited" in pages(facilitator).post("/sites/works/claims/new/preview/", form).text
    assert not facilitator.site.scenarios.exists()


def test_users_text_stays_text(claim, facilitator, approver, pages):
    markup = "<img src=x onerror=alert(1)>"
    revise(facilitator, claim.alarm, values={"description": markup, "cause": markup}, seen=1, reason=markup)
    for address in (claim.alarm.get_absolute_url(), "/sites/works/alarms/", "/sites/works/audit-trail/"):
        page = pages(approver).get(address).text
        assert (markup in page, "&lt;img" in page) == (False, True)
