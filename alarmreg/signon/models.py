from django.conf import settings
from django.db import models


class Identity(models.Model):
    """Who a user is to the identity provider. A sign-on finds its user by this alone, never by a name or an address."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="identity")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        verbose_name_plural = "identities"
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_an_identity")]

    def __str__(self) -> str:
        return self.user.get_username()
