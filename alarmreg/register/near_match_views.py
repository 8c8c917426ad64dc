"""The page on which near matches are confirmed or rejected."""

from collections import defaultdict

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from alarmreg.register import near_matches


class DecisionForm(forms.Form):
    """One pair of tags, or a pattern with the number of pairs that the page showed for it."""

    answer = forms.ChoiceField(choices=[("confirm", "Confirm"), ("reject", "Reject")])
    reason = forms.CharField(max_length=1000, required=False)
    tag = forms.CharField(max_length=300, required=False)
    registered_tag = forms.CharField(max_length=300, required=False)
    pattern = forms.CharField(max_length=700, required=False, strip=False)
    seen = forms.IntegerField(required=False)


@site_page()
def near_match_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    found = near_matches.near_matches_of(actor.site)
    by_pattern = defaultdict(list)
    for near in found:
        if near.status == "open":
            by_pattern[near.pattern].append(near)
    context = {
        "page": paginate(request, found),
        "open": sum(map(len, by_pattern.values())),
        "patterns": [alike for alike in by_pattern.values() if len(alike) > 1],
    }
    return render(request, "register/near_matches.html", context)


@require_POST
@site_page(Ability.APPROVE)
def decide(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = DecisionForm(request.POST)
    with errors_as_messages(request):
        if not form.is_valid():
            raise ValidationError("Choose Confirm or Reject, with a reason of at most 1,000 characters.")
        sent = form.cleaned_data
        is_same = sent["answer"] == "confirm"
        answer = {"is_same": is_same, "reason": sent["reason"]}
        if sent["pattern"]:
            count = near_matches.decide_pattern(actor, pattern=sent["pattern"], seen=sent["seen"] or 0, **answer)
        else:
            count = near_matches.decide(actor, tag=sent["tag"], registered_tag=sent["registered_tag"], **answer)
        verb = "Confirmed" if is_same else "Rejected"
        messages.success(request, f"{verb} {pluralize_count(count, 'name')}.")
    return redirect("near-matches", actor.site.slug)
