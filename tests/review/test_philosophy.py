from alarmreg.register.models import policy_of
from alarmreg.register.policy import Policy
from tests.factories import judged, make_alarm

PAGE, REST = "/sites/works/philosophy/", "/api/v1/sites/works/philosophies/"


def dry_run(client, **content):
    return client.post(f"{REST}?dry_run=true", {"version": 1, "content": content}).json()


def as_posted(form):
    values = {field.name: field.value() for field in form}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def test_a_dry_run_foretells_the_verdict_and_saves_nothing(claim, approver, api):
    client, content = api(approver), {"limits": {"min_available_min": 60}}
    [effect] = dry_run(client, **content)["verdicts"]
    assert (effect["before"]["outcome"], approver.site.philosophies.count()) == ("credited", 1)
    assert client.post(REST, {"version": 1, "content": content, "reason": "Stricter"}).status_code == 201
    assert judged(claim).outcome == effect["after"]["outcome"] == "not_credited"
    assert client.get(f"{REST}1/").json()["content"]["limits"]["min_available_min"] == 2


def test_it_names_the_alarms_whose_matrix_priority_would_move(facilitator, console, api):
    for tag, minutes in (("A", 4), ("B", 8)):
        make_alarm(facilitator, console, tag, severity="Major", time_to_respond_min=minutes)
    matrix = Policy().model_dump(mode="json")["matrix"]
    matrix[0]["within_min"] = 10
    moves = dry_run(api(facilitator), matrix=matrix)["priorities"]
    assert [(move["name"], move["matrix_before"], move["matrix_after"]) for move in moves] == [
        ("B HI", "Medium", "High")
    ]


def test_it_says_what_becomes_of_a_name_that_alarms_carry(facilitator, console, api):
    make_alarm(facilitator, console, "A", priority="High", classes=["Safety IPL"])
    make_alarm(facilitator, console, "B", priority="Low")
    priorities = [{"name": "P3", "aliases": ["Low"]}, {"name": "P2"}, {"name": "P1"}]
    names = dry_run(api(facilitator), priorities=priorities, matrix=[], classes=[])["names"]
    effects = {change["name"]: change["effect"] for change in names}
    assert "no rank" in effects["High"]
    assert effects["Low"] == "It would be read as P3."
    assert "lose its intervals" in effects["Safety IPL"]


def test_the_page_adopts_only_what_it_has_previewed(approver, pages):
    client = pages(approver)
    sent = as_posted(client.get(PAGE).context["form"]) | {"limits.window_days": 40, "reason": "Longer"}
    preview = client.post(PAGE, sent)
    assert [each[1:] for each in preview.context["preview"].settings] == [
        ("Verdict limits › The window holds (days)", "30", "40")
    ]
    client.post(PAGE, sent | {"adopt": preview.context["shown"], "limits.window_days": 50})
    assert policy_of(approver.site).limits.window_days == 30
    client.post(PAGE, sent | {"adopt": preview.context["shown"]})
    assert policy_of(approver.site).limits.window_days == 40
    assert client.get(f"{PAGE}1/").context["form"]["limits.window_days"].value() == "30"
    assert "What it changed" in client.get(f"{PAGE}2/").text
