import pytest
from rest_framework.test import APIClient

import hrmodels
from assessments.methods.diagram_forms import DiagramForm
from assessments.methods.forms import MethodForm

CALCULATORS = "/sites/works/methods/"
API = "/api/v1/methods/"


def as_typed(form):
    """What a browser sends for an untouched form."""
    typed = {}
    for field in form:
        value = "" if field.value() is None else field.value()
        typed[field.name] = value if isinstance(value, list) else str(value)
    return typed


@pytest.mark.parametrize("name", hrmodels.METHODS)
def test_a_calculator_s_form_gives_back_its_example(name):
    method = hrmodels.METHODS[name]
    form_class = DiagramForm if name == "influence-diagram" else MethodForm
    form = form_class(name, as_typed(form_class(name, content=method.example)), content={})
    assert form.is_valid()
    assert method.run(form.content()) == method.run(method.example)


def test_every_method_has_a_page_with_its_working_version_and_standing(auditor, pages):
    browser = pages(auditor)
    index = browser.get(CALCULATORS).text
    for name in hrmodels.METHODS:
        assert f"{CALCULATORS}{name}/" in index
        page = browser.get(f"{CALCULATORS}{name}/").text
        assert "Working" in page
        assert f"Version {hrmodels.METHODS[name].version}." in page
    assert browser.get(f"{CALCULATORS}guesswork/").status_code == 404


def test_a_calculator_reads_units_and_rounds_a_needed_time_up(auditor, pages):
    typed = {"claimed_pfd": "10%", "hardware_pfd": "5E-2", "dead_time_min": "60 s"}
    assert ">14.2<" in pages(auditor).get(f"{CALCULATORS}minimum-response-time/", typed).text  # 14.16


def test_a_fault_is_shown_on_its_own_row_past_a_blank_one(auditor, pages):
    typed = {
        "task": "F",
        "conditions.0.condition": "",
        "conditions.1.condition": "overload",
        "conditions.1.proportion": "4",
    }
    page = pages(auditor).get(f"{CALCULATORS}heart/", typed)
    assert list(page.context["form"].errors) == ["conditions.1.proportion"]
    assert "No result yet" in page.text


def test_a_cue_s_name_stays_text(auditor, pages):
    typed = as_typed(MethodForm("critical-cue", content=hrmodels.METHODS["critical-cue"].example))
    page = pages(auditor).get(f"{CALCULATORS}critical-cue/", typed | {"cues.0.name": "<img src=x>"}).text
    assert "&lt;img src=x&gt;" in page
    assert "<img" not in page
    assert "\\u003Cimg" not in page


def test_the_validation_page_runs_the_published_cases(auditor, pages):
    page = pages(auditor).get(f"{CALCULATORS}validation/")
    assert "72 are reproduced independently. Constants were fitted to 16 more" in page.text
    assert not page.context["differs"]
    assert "prints 5, 9 and 18 minutes" in page.text


def test_rest_runs_a_method_for_a_token_or_a_login(auditor, api, pages):
    sent = {"failures_per_year": 0.1, "test_interval_years": 1}
    assert api(auditor, "read").post(f"{API}hardware-pfd/", sent).json()["pfd"] == 0.05
    assert pages(auditor).post(f"{API}hardware-pfd/", sent, "application/json").json()["pfd"] == 0.05


def test_rest_refuses_an_ingest_token_and_a_stranger(facilitator, api):
    assert api(facilitator, "ingest").post(f"{API}cream/", {}).status_code == 403
    assert api(facilitator, "ingest").get(API).status_code == 403
    assert APIClient().post(f"{API}cream/", {}).status_code == 401


@pytest.mark.parametrize(
    ("sent", "field"), [({"diagnosis": {"stress": "some"}}, "diagnosis.stress"), ({"luck": 1}, "luck"), ([1], "inputs")]
)
def test_rest_names_the_input_at_fault(auditor, api, sent, field):
    answer = api(auditor, "read").post(f"{API}spar-h/", sent)
    assert (answer.status_code, list(answer.json()["error"]["fields"])) == (400, [field])


def test_rest_lists_the_methods_with_their_schemas(auditor, api):
    client = api(auditor, "read")
    listed = {method["name"]: method for method in client.get(API).json()["results"]}
    assert listed.keys() == hrmodels.METHODS.keys()
    assert listed["time-curve"]["input_schema"]["required"] == ["available_min", "dead_time_min"]
    assert client.get(f"{API}slim/").json() == listed["slim"]
    assert client.post(f"{API}guesswork/", {}).json()["error"]["code"] == "not_found"
