from itertools import chain
from typing import Any

from django.core.management import BaseCommand, CommandError

from capeditor.alerts import audit
from capeditor.alerts.models import AuditEntry, IssuedMessage
from capeditor.operations.database import storage_faults
from capeditor.operations.startup import notice


class Command(BaseCommand):
    help = "Check every stored message against its hash, and the audit log's chain."

    def handle(self, **_: Any) -> None:
        messages, entries = IssuedMessage.objects.count(), AuditEntry.objects.count()
        counts = f"{messages} messages and {entries} audit entries"
        notice(f"Checking {counts}…")
        found = 0
        for fault in chain(storage_faults(), audit.faults()):
            self.stdout.write(fault)
            found += 1
        if found:
            raise CommandError(f"The desk is not as it was written. Faults: {found}.", returncode=1)
        self.stdout.write(f"All {counts} are as they were written.")
