"""The methods by themselves: the index, the calculators and the published cases."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

import hrmodels
from alarmreg.common.formatting import as_text
from alarmreg.core.access import Actor
from alarmreg.core.web.pages import site_page
from alarmreg.register.models import policy_of
from assessments.methods.diagram_forms import DiagramForm
from assessments.methods.forms import MethodForm
from assessments.methods.results import result_context
from hrmodels.published import CASES
from hrmodels.validation import summary


@site_page()
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    governing = policy_of(actor.site).limits.governing_methods
    families = []
    for family, title in hrmodels.FAMILIES.items():
        methods = [method for method in hrmodels.METHODS.values() if method.family == family]
        families.append((title, methods))
    context = {
        "families": families,
        "governing": governing,
        "governing_titles": [hrmodels.METHODS[name].title for name in governing],
        "count": len(hrmodels.METHODS),
        "standings": hrmodels.STANDINGS.values(),
    }
    return render(request, "methods/index.html", context)


@site_page()
def calculator(request: HttpRequest, actor: Actor, name: str) -> HttpResponse:
    """A method's calculator. Its inputs are in the address, so that it can be passed on. With none it shows an example."""
    if name not in hrmodels.METHODS:
        raise Http404("There is no such method.")
    method = hrmodels.METHODS[name]
    form_class = DiagramForm if name == "influence-diagram" else MethodForm
    form = form_class(name, request.GET or None, content={} if request.GET else method.example)
    context = {"method": method, "form": form}
    if not form.is_bound:
        context |= result_context(method, method.run(method.example))
    elif form.is_valid():
        with form.showing_errors():
            context |= result_context(method, method.run(form.content()))
    template = "methods/calculation.html" if "HX-Request" in request.headers else "methods/calculator.html"
    return render(request, template, context)


@site_page()
def validation(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Every published case, run now."""
    by_method: dict[str, list[dict[str, object]]] = {}
    results = []
    misprints = []
    for case in CASES:
        method = hrmodels.METHODS[case.method]
        ours = case.ours()
        result = case.result()
        results.append(result)
        if case.note and (case.source, case.note) not in misprints:
            misprints.append((case.source, case.note))
        by_method.setdefault(method.title, []).append(
            {
                "case": case,
                "method": method,
                "inputs": as_text(case.inputs).replace("_", " "),
                "ours": ours if isinstance(ours, str) else f"{ours:.4g}",
                "result": result,
            }
        )
    context = {
        "by_method": by_method,
        "summary": summary(results),
        "differs": "differs" in results,
        "misprints": misprints,
    }
    return render(request, "methods/validation.html", context)
