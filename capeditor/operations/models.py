from secrets import token_urlsafe

from django.db import models


class SharedValue(models.Model):
    """What all hosts of a desk must agree on, kept where they all can read it."""

    name = models.CharField(max_length=40, primary_key=True)
    value = models.TextField()

    def __str__(self) -> str:
        return self.name


def secret_key() -> str:
    """Django's SECRET_KEY, made by the first process that needs it."""
    fresh = {"value": token_urlsafe(48)}
    return SharedValue.objects.get_or_create(name="secret key", defaults=fresh)[0].value
