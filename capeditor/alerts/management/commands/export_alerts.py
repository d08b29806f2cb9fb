from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from capeditor.alerts.archive.exporting import export_archive
from capeditor.alerts.management.terminal import Progress, counted


class Command(BaseCommand):
    help = "Write every message, alert document and incident to a folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path, help="made if it is missing")

    def handle(self, *, folder: Path, **options: Any) -> None:
        if folder.exists() and not folder.is_dir():
            raise CommandError(f"{folder} is a file. Name a folder.", returncode=2)
        progress = Progress(self.stderr)
        done = export_archive(folder, lambda done: progress.show(f"Wrote {done.documents:,}…"))
        progress.clear()
        self.stdout.write(
            f"Exported {counted(done.messages, 'message')}, {counted(done.documents, 'document')} "
            f"and {counted(done.incidents, 'incident')} to {folder}."
        )
