"""Nothing that a release has offered may go. `python -m tests.frozen` stores the listings of a new release."""

import copy
import inspect
from dataclasses import replace

import pytest
from pydantic import create_model

import hrmodels
from alarmreg import cli
from alarmreg.backup.management.commands import backup
from alarmreg.common.format_version import release
from alarmreg.core.api.base import SiteView, UploadView
from alarmreg.core.api.records import RecordViewSet
from assessments.reports import urls
from tests.frozen import offers
from tests.frozen.listings import losses
from tests.selection import sampled

ALARMS, REPORTS = "/api/v1/sites/{site}/alarms/", "/api/v1/sites/{site}/reports/"
TEXT = {"type": "string"}


@pytest.fixture(scope="module")
def document():
    return offers.openapi_document()


@pytest.mark.parametrize("name", offers.INTERFACES)
def test_all_that_was_offered_still_is(name, document):
    now = list(offers.api(document) if name == "api" else offers.INTERFACES[name]())
    listings = offers.listings_of(name)
    assert offers.STORED / f"{name}-{release()}.txt" in listings
    for listing in listings:
        assert losses(offers.read(listing), now) == [], listing.name


def test_each_operation_says_what_it_does(document):
    """One without a docstring inherits its class's, and so says the same as the list or as another method."""
    of_base_classes = {inspect.getdoc(view) for view in (SiteView, UploadView, RecordViewSet)}
    undescribed = []
    first_with = {}
    for path, operations in sorted(document["paths"].items()):
        for method, operation in operations.items():
            description = operation.get("description")
            first_method, first_path = first_with.setdefault(description, (method, path))
            is_inherited = method != first_method or (path != first_path and path.startswith(first_path))
            if not description or description in of_base_classes or is_inherited:
                undescribed.append(f"{method} {path}")
    assert undescribed == []


def after(document, change):
    """The losses, once `change` has had its way with the paths and the shapes."""
    changed = copy.deepcopy(document)
    change(changed["paths"], changed["components"]["schemas"])
    return losses(offers.api(document), offers.api(changed))


def parameter(paths, name):
    return next(each for each in paths[ALARMS]["get"]["parameters"] if each["name"] == name)


API_LOSSES = {
    "GET /sites/{}/reports/ is gone": lambda paths, _: paths.pop(REPORTS),
    "POST /sites/{}/alarms/ is gone": lambda paths, _: paths[ALARMS].pop("post"),
    "GET /sites/{}/alarms/ ?tag is gone": lambda paths, _: parameter(paths, "tag").update(name="label"),
    "GET /sites/{}/alarms/ ?tag is now required": lambda paths, _: parameter(paths, "tag").update(required=True),
    "GET /sites/{}/alarms/ ?tag has lost string": lambda paths, _: parameter(paths, "tag")["schema"].update(enum=["A"]),
    "GET /sites/{}/alarms/ out 200 json.results[].tag is gone": lambda _, shapes: shapes["Alarm"]["properties"].pop("tag"),
    "GET /jobs/{}/ out 200 json.id has lost string": lambda _, shapes: shapes["Job"]["properties"]["id"].update(type="integer"),
    "GET /jobs/{}/ out 200 json.status has lost =failed": lambda _, shapes: shapes["Job"]["properties"]["status"]["enum"].remove("failed"),
    "POST /sites/{}/alarms/ in json.cause is gone": lambda _, shapes: shapes["AlarmRequest"]["properties"].pop("cause"),
    "POST /sites/{}/alarms/ in json.cause is now required": lambda _, shapes: shapes["AlarmRequest"]["required"].append("cause"),
    "POST /sites/{}/reports/ body is now required": lambda paths, _: paths[REPORTS]["post"]["requestBody"].update(required=True),
}  # fmt: skip


@pytest.mark.parametrize("loss", sampled(API_LOSSES, one_in=4))
def test_a_loss_from_the_api_is_named(document, loss):
    assert loss in after(document, API_LOSSES[loss])


def test_the_api_may_grow_and_rename_its_shapes(document):
    def grow(paths, shapes):
        paths["/api/v1/more/"] = {"post": paths[ALARMS]["post"]}
        paths[ALARMS]["get"]["parameters"].append({"in": "query", "name": "more", "schema": TEXT})
        parameter(paths, "status")["schema"] = TEXT
        shapes["AlarmRequest"]["properties"]["more"] = {"properties": {"inner": TEXT}, "required": ["inner"]}
        shapes["Job"]["properties"]["more"] = TEXT
        shapes["Job"]["required"].append("more")
        shapes["Job"]["properties"]["status"]["enum"].append("paused")
        shapes["Fault"] = shapes.pop("ErrorDetail")
        shapes["Error"]["properties"]["error"] = {"$ref": "#/components/schemas/Fault"}

    assert after(document, grow) == []


def test_a_loss_from_hrmodels_is_named(monkeypatch):
    before, curve = list(offers.methods()), hrmodels.METHODS["time-curve"]
    inputs = create_model("Inputs", available_min=(float, ...), mood=(str, ...))
    monkeypatch.setitem(
        hrmodels.METHODS, "time-curve", replace(curve, input_model=inputs, result_model=hrmodels.Result)
    )
    monkeypatch.delitem(hrmodels.METHODS, "heart")
    monkeypatch.setattr(hrmodels, "__all__", [name for name in hrmodels.__all__ if name != "slim"])
    monkeypatch.setattr(hrmodels, "evaluate", lambda inputs, method: None)
    assert set(losses(before, offers.methods())) >= {
        "evaluate heart is gone",
        "evaluate time-curve in.t99_min is gone",
        "evaluate time-curve in.mood is now required",
        "evaluate time-curve out.operator_pfd is gone",
        "hrmodels.slim is gone",
        "hrmodels.evaluate (name) is gone",
        "hrmodels.evaluate (inputs) has lost #2",
        "hrmodels.evaluate (method) is now required",
    }


def test_a_lost_page_is_named():
    before, page = list(offers.pages()), urls.urlpatterns.pop(0)
    try:
        assert losses(before, offers.pages()) == ["/sites/{}/reports/ is gone"]
    finally:
        urls.urlpatterns.insert(0, page)


def test_a_lost_command_or_flag_is_named(monkeypatch):
    before = list(offers.commands())
    monkeypatch.delitem(cli.PROGRAMS, "kpi")
    monkeypatch.setattr(backup.Command, "add_arguments", lambda _, parser: parser.add_argument("--to", required=True))
    assert set(losses(before, offers.commands())) == {
        "alarmreg kpi is gone",
        "alarmreg backup #1 is gone",
        "alarmreg backup --skip-missing is gone",
        "alarmreg backup --to is now required",
    }
