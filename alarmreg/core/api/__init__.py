"""The routes of a site's consoles, people, tokens, jobs and audit trail."""

from rest_framework.routers import SimpleRouter

from alarmreg.core.api import site

router = SimpleRouter(use_regex_path=False)
router.register("consoles", site.ConsoleViewSet)
router.register("members", site.MemberViewSet)
router.register("tokens", site.TokenViewSet)
router.register("jobs", site.JobViewSet)
router.register("audit-trail", site.AuditViewSet)

urlpatterns = router.urls
