from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command

from capeditor.operations.backups.restore import UnusableBackup, desk_has_data, restore_backup
from capeditor.operations.startup import table_done


class Command(BaseCommand):
    help = "Fill an empty desk from a backup, and verify it. Stop the desk first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--force", action="store_true", help="throw away all that this desk has now"
        )

    def handle(self, *, file: Path, force: bool, **_: Any) -> None:
        if desk_has_data() and not force:
            raise CommandError(
                "This desk has data, so nothing was restored. "
                "To throw its data away, back it up and then add --force.",
                returncode=2,
            )
        try:
            made = restore_backup(file, table_done)
        except UnusableBackup as error:
            problem = f"Nothing was restored from {file}: {error}."
            raise CommandError(problem, returncode=2) from error
        self.stdout.write(f"Restored the desk as it was at {made}.")
        call_command("verify", stdout=self.stdout)
