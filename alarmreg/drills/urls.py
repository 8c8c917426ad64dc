from django.urls import path

from alarmreg.drills import views

urlpatterns = [
    path("evidence/drills/", views.plans, name="drill-plans"),
    path("evidence/drills/new/", views.new_plan, name="drill-plan-new"),
    path("evidence/drills/<int:pk>/", views.plan, name="drill-plan"),
    path("evidence/drills/<int:pk>/cards/", views.cards, name="drill-cards"),
    path("evidence/drills/<int:pk>/runners/", views.runners, name="drill-runners"),
    path("evidence/drills/<int:pk>/<int:number>/", views.drill, name="drill"),
]
