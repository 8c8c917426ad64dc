import pytest

from tests.factories import import_text

PAGE, REST = "/sites/works/alarms/", "/api/v1/sites/works/"
QUERIES = 10


@pytest.fixture
def client(facilitator, pages):
    import_text(
        facilitator,
        "tag,priority,setpoint,classes,cause,claimed_pfd,Loop\n"
        "A,High,10,Sécurité;General,Pump stops,,L-1\nB,Low,9,,,0.1,\nC,Critical,,General,,,",
    )
    return pages(facilitator)


def tags(response):
    return "".join(alarm.tag for alarm in response.context["sheet"].alarms)


@pytest.mark.parametrize(
    ("query", "expected"),
    {
        "q=pump": "A",
        "classes=general": "AC",
        "classes=Sécurité": "A",
        "classes=Gen": "",
        "claimed=yes": "B",
        "documented=no": "ABC",
        "sort=-tag": "CBA",
        "sort=-priority": "CAB",
        "sort=setpoint": "BAC",
        "sort=-setpoint": "ABC",
    }.items(),
)
def test_the_address_filters_and_sorts(client, query, expected):
    assert tags(client.get(f"{PAGE}?{query}")) == expected


@pytest.mark.parametrize("query", ["priorty=High", "status=aproved", "claimed=ture", "sort=colour"])
def test_a_mistyped_filter_gives_nothing_anywhere(client, facilitator, api, query):
    page = client.get(f"{PAGE}?{query}")
    assert (tags(page), "errorlist" in page.text) == ("", True)
    assert client.get(f"/sites/works/exports/register/?{query}").status_code == 302
    assert client.post(f"{PAGE}bulk-edit/?{query}", {"matching": ""}).status_code == 302
    assert api(facilitator).get(f"{REST}alarms/?{query}").status_code == 400


def test_chosen_columns_are_remembered(client):
    client.get(f"{PAGE}?columns=cause&columns=extra.Loop")
    assert [text for _, text in client.get(PAGE).context["rows"][0][1]] == ["Pump stops", "L-1"]


def test_a_saved_filter_is_shared_with_the_site(client, facilitator, auditor, pages, api):
    client.post(f"{PAGE}filters/?priority=High&area=&page=2", {"name": "Urgent"})
    assert f'href="{PAGE}?priority=High">Urgent' in pages(auditor).get(PAGE).text
    rest = api(facilitator)
    assert rest.post(f"{REST}saved-filters/", {"name": "Odd", "query": "priorty=High"}).status_code == 400
    [saved] = rest.get(f"{REST}saved-filters/").json()["results"]
    assert api(auditor, "read").delete(f"{REST}saved-filters/{saved['id']}/").status_code == 403
    assert rest.delete(f"{REST}saved-filters/{saved['id']}/").status_code == 204


@pytest.mark.parametrize("size", [101, 400])
def test_a_page_takes_a_fixed_number_of_queries(facilitator, pages, django_assert_num_queries, size):
    import_text(facilitator, "\n".join(["tag,console", *(f"T{at},C{at % 7}" for at in range(size))]))
    client = pages(facilitator)
    with django_assert_num_queries(QUERIES):
        assert f"{size} alarms" in client.get(PAGE).text


def test_a_long_filtered_list_is_counted_apart(facilitator, pages):
    import_text(facilitator, "\n".join(["tag,area", *(f"T{at},{at % 2}" for at in range(300))]))
    client = pages(facilitator)
    assert f"{PAGE}count/?area=1" in client.get(f"{PAGE}?area=1").text
    assert client.get(f"{PAGE}count/?area=1").text.strip() == "150 alarms"
    assert client.get(f"{PAGE}?area=1&page=2").context["count"] == 150
