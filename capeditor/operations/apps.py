from django.apps import AppConfig
from django.core.signals import request_started

from capeditor.operations.database import drop_dead_connection


class OperationsConfig(AppConfig):
    name = "capeditor.operations"

    def ready(self) -> None:
        request_started.connect(drop_dead_connection)
