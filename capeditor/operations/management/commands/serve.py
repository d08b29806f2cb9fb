from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from capeditor import conf
from capeditor.accounts import links
from capeditor.alerts import signing
from capeditor.operations import server
from capeditor.operations.startup import notice, share_service_file


def process_count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) <= 64):
        raise ArgumentTypeError("must be a number from 1 to 64")
    return int(text)


class Command(BaseCommand):
    help = "Run the desk, its public feeds and its delivery worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument(
            "--port", type=server.port_number, default=8000, help="default: %(default)s"
        )
        parser.add_argument(
            "--workers", type=process_count, default=2, help="web processes; default: %(default)s"
        )
        parser.add_argument(
            "--no-worker", action="store_true", help="leave deliveries to `capeditor worker`"
        )

    def handle(self, *, host: str, port: int, workers: int, no_worker: bool, **_: Any) -> None:
        address = server.claim(host, port)
        share_service_file()
        if not settings.PUBLIC_URL:
            notice(
                "CAPEDITOR_PUBLIC_URL is not set, so only Test messages can be issued: "
                "the links in a message can never be changed."
            )
        if no_worker:  # the worker says these as it starts
            for problem in signing.problems():
                notice(problem)
        lines = [
            f"Listening on {settings.LOCAL_URL}",
            f"  Desk  {conf.public_url()}/desk/",
            f"  Feed  {conf.public_url()}/cap/index.atom",
        ]
        if links.nobody_can_sign_in():
            lines += ["There is no account yet. This link creates the admin, once, within a day:"]
            lines += [f"  {links.first_admin_link()}"]
        greeting = "\n".join(lines)
        server.serve(address, port, workers=workers, greeting=greeting, deliver=not no_worker)
