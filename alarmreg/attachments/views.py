from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.attachments import services
from alarmreg.attachments.forms import AttachmentForm
from alarmreg.attachments.models import Subject, label_of, subject_field
from alarmreg.attachments.selectors import attached_to, attachments_of, subject_or_404
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import errors_as_messages, posted_reason, site_page


@site_page()
def attachment_list(request: HttpRequest, actor: Actor, model: type[Subject], pk: int) -> HttpResponse:
    """One record's attachments, with the form that adds another."""
    subject = subject_or_404(actor.site, model, pk)
    form = AttachmentForm(request.POST, request.FILES) if request.method == "POST" else AttachmentForm()
    if form.is_bound:
        actor.require(Ability.EDIT)
    if form.is_valid():
        with errors_on(form):
            return redirect(services.attach(actor, subject, **form.cleaned_data))
    context = {
        "subject": subject,
        "kind": subject_field(subject),
        "label": label_of(subject),
        "attachments": attachments_of(actor.site).filter(attached_to(subject)),
        "form": form,
    }
    return render(request, "attachments/attachments.html", context)


@site_page()
def download(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    attachment = get_object_or_404(actor.site.attachments.exclude(file=""), pk=pk)
    with errors_as_messages(request):
        return services.download(attachment)
    return redirect(attachment)


@require_POST
@site_page(Ability.APPROVE)
def withdraw(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    attachment = get_object_or_404(actor.site.attachments, pk=pk)
    with errors_as_messages(request):
        services.withdraw(actor, attachment, reason=posted_reason(request))
    return redirect(attachment)
