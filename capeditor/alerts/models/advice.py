from django.db import models


class AdviceText(models.Model):
    """An admin's wording, which takes the place of the one in `service.toml`."""

    phenomenon = models.TextField()
    colour = models.TextField()
    language = models.TextField()
    description = models.TextField(blank=True)
    instruction = models.TextField(blank=True)
    consequences = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["phenomenon", "colour", "language"], name="one_advice")
        ]

    def __str__(self) -> str:
        return f"{self.phenomenon} {self.colour} {self.language}"
