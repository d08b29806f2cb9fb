"""Setting up a running desk's targets and key, as its admin would."""

from tests.desk_client import DeskClient
from tests.running import PASSWORD


def use_a_signing_key(desk):
    done = desk.run("make_signing_key")
    assert done.returncode == 0, done.stderr
    desk.env |= dict(line.split("=", 1) for line in done.stdout.splitlines())


def add_targets(desk, **forms):
    """`add_targets(desk, radio=("webhook", {…}))`, as the user `admin`."""
    admin = DeskClient(desk.url, "admin", PASSWORD)
    for name, (channel, fields) in forms.items():
        admin.post(f"/desk/targets/add/{channel}/", name=name, **fields)


def webhook_form(receiver):
    return "webhook", {"address": receiver.url, "on_own_network": "on", "secret": "a" * 32}


def broker_form(broker):
    return "mqtt", {**broker.target_fields, "payload": "cap"}
