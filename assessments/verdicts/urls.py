from django.urls import path

from assessments.verdicts import views

urlpatterns = [
    path("claims/", views.claim_list, name="claims"),
    path("claims/<int:pk>/", views.claim_detail, name="claim"),
    path("claims/<int:pk>/demands/", views.claim_demands, name="claim-demands"),
    path("claims/<int:pk>/preview/", views.claim_preview, name="claim-preview"),
    path("claims/<int:pk>/remedies/", views.claim_remedies, name="claim-remedies"),
    path("claims/<int:pk>/remedies/<slug:remedy>/", views.draft_remedy, name="claim-remedy"),
    path("claims/new/preview/", views.claim_preview, name="new-claim-preview"),
]
