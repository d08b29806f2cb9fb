from django.db import models
from django.urls import reverse


class Incident(models.Model):
    """One weather situation, such as a named storm, that several warnings belong to."""

    number = models.TextField(unique=True)
    revision = models.PositiveIntegerField(default=1)
    name = models.TextField(blank=True)
    description = models.TextField(blank=True)
    status = models.TextField(default="Actual")
    is_closed = models.BooleanField(default=False)

    class Meta:
        ordering = ["-number"]

    def __str__(self) -> str:
        return f"{self.name} ({self.number})" if self.name else self.number

    def get_absolute_url(self) -> str:
        return reverse("desk:incident", args=[self.pk])
