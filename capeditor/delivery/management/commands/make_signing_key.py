import os
from argparse import ArgumentParser
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.utils import timezone

from capeditor import conf
from capeditor.cap.sign import make_pair

LIFETIME = timedelta(days=5 * 365)


class Command(BaseCommand):
    help = "Make a signing key and its certificate. It prints the settings that put them to use."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder", nargs="?", type=Path, help="default: signing/ in the data folder"
        )

    def handle(self, *, folder: Path | None, **_: Any) -> None:
        if folder is None:
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder = settings.DATA_DIR / "signing"
        key, certificate = folder.resolve() / "key.pem", folder.resolve() / "certificate.pem"
        for path in (key, certificate):
            if path.exists():
                problem = f"{path} exists, and is never overwritten. Name another folder."
                raise CommandError(problem, returncode=2)
        service = conf.service()
        owner = service.names.get("en") or service.names[service.languages[0].key]
        key_pem, certificate_pem = make_pair(owner, timezone.now(), LIFETIME)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with os.fdopen(os.open(key, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(key_pem)
        certificate.write_bytes(certificate_pem)
        self.stderr.write(
            f"Made a key for {owner}, with a certificate valid for five years. "
            "Put these lines in .env, and restart the desk:",
            style_func=str,
        )
        self.stdout.write(f"CAPEDITOR_SIGNING_KEY={key}")
        self.stdout.write(f"CAPEDITOR_SIGNING_CERTIFICATE={certificate}")
