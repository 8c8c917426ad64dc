from django.urls import path

from alarmreg.proposals.services import DECISIONS
from assessments.review import philosophy_views, proposal_views, views

urlpatterns = [
    path("review/", views.review, name="review"),
    path("review/batch/", views.batch, name="review-batch"),
    path("review/proposals/", proposal_views.proposals, name="proposals"),
    path("review/proposals/<int:pk>/", proposal_views.proposal, name="proposal"),
    path("philosophy/", philosophy_views.philosophy, name="philosophy"),
    path("philosophy/<int:version>/", philosophy_views.philosophy_version, name="philosophy-version"),
]
for name in DECISIONS:
    route = f"review/proposals/<int:pk>/{name}/"
    urlpatterns.append(path(route, proposal_views.decide, {"decision": name}, name=f"proposal-{name}"))
