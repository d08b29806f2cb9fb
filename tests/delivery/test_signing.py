import subprocess
from datetime import timedelta
from functools import cache
from io import StringIO

import pytest
from capvalidator import validate_cap_message
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa
from django.core.management import CommandError, call_command
from django.utils import timezone

from capeditor.alerts import signing, workflow
from capeditor.alerts.models import AuditEntry, IssuedMessage
from capeditor.cap import sign
from capeditor.cap.read import read_message
from tests import factories as make
from tests.delivery.helpers import deliver, target, webhook_target
from tests.delivery.receivers import Certificate
from tests.parts import program
from tests.running import Desk, wait_until

pytestmark = pytest.mark.django_db

AWKWARD = "Snø & <is> ☔ \U0001f32a\n\n  indented\ttab ]]> 'it' \"so\""


@cache
def pair(owner="Weather"):
    return sign.make_pair(owner, timezone.now(), timedelta(days=100))


def pem_of(key, password=b""):
    locked = serialization.BestAvailableEncryption(password) if password else None
    form = (serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8)
    return key.private_bytes(*form, locked or serialization.NoEncryption())


@pytest.fixture
def install(settings, tmp_path):
    def write(key, certificate):
        settings.SIGNING_KEY, settings.SIGNING_CERTIFICATE = tmp_path / "key", tmp_path / "cert"
        settings.SIGNING_KEY.write_bytes(key)
        settings.SIGNING_CERTIFICATE.write_bytes(certificate)

    write(*pair())
    return write


@pytest.fixture
def verdicts(client, tmp_path):
    """Of xmlsec1, trusting only the published certificate, and of capvalidator."""

    def verify(xml):
        trusted = tmp_path / "published.pem"
        trusted.write_bytes(client.get("/cap/certificate.pem").content)
        command = [program("xmlsec1"), "--verify", "--trusted-pem", trusted, "-"]
        done = subprocess.run(command, input=xml, capture_output=True)
        return done.returncode == 0, validate_cap_message(xml, strict=True).passed

    return verify


@pytest.mark.parametrize("profile", ["metcoop", "metno-v1", "metno-v2"])
def test_downloaded_and_pushed_messages_verify_until_a_byte_changes(
    install, verdicts, client, receiver, broker, subscriber, mail_server, change_service, profile
):
    change_service(profile=profile)
    webhook_target(receiver.url)
    target("mqtt", **broker.target_fields)
    target("mail", "fire@example.org")
    warning = make.issued(texts=make.texts(description=AWKWARD))
    deliver()
    copies = [
        client.get(f"/cap/{warning.identifier}.xml").content,
        receiver.accepted[0].body,
        wait_until(lambda: subscriber.accepted)[0].body,
        list(mail_server.mails[0].iter_attachments())[-1].get_content(),
    ]
    for xml in copies:
        assert verdicts(xml) == (True, True)
        assert verdicts(xml.replace(b"indented", b"indentex", 1)) == (False, False)


def test_signing_changes_nothing_that_the_message_says(install, settings):
    key, settings.SIGNING_KEY, settings.SIGNING_CERTIFICATE = settings.SIGNING_KEY, "", ""
    plain = bytes(make.issued(texts=make.texts(description=AWKWARD)).message.xml)
    assert b"Signature" not in plain
    install(key.read_bytes(), pair()[1])
    assert read_message(signing.sign(plain)) == read_message(plain)


def test_replaced_files_count_at_once_and_ecdsa_works(install, verdicts, tmp_path):
    before = bytes(make.issued().message.xml)
    elliptic = Certificate(tmp_path)
    install(elliptic.key.read_bytes(), elliptic.path.read_bytes())
    after = bytes(make.issued().message.xml)
    assert b"ecdsa-sha256" in after
    assert (verdicts(after), verdicts(before)[0]) == ((True, True), False)


def test_a_key_with_a_passphrase(install, settings):
    key, certificate = pair()
    install(pem_of(sign.read_signer(key, certificate).key, b"open sesame"), certificate)
    assert "passphrase of the signing key is missing or wrong" in signing.problems()[0]
    settings.SIGNING_KEY_PASSWORD = "open sesame"
    assert signing.problems() == []


def test_one_file_with_both_as_windows_saves_it_works_and_the_key_is_not_published(install, client):
    both = b"\xef\xbb\xbf" + b"".join(pair()).replace(b"\n", b"\r\n")
    install(both, both)
    assert signing.problems() == []
    response = client.get("/cap/certificate.pem")
    assert response.content == pair()[1]
    assert (response["Access-Control-Allow-Origin"], response.cookies) == ("*", {})


def test_without_a_key_there_is_no_certificate_and_no_problem(client):
    assert (client.get("/cap/certificate.pem").status_code, signing.problems()) == (404, [])


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (lambda: (b"", pair()[1]), "not a private key"),
        (lambda: (pair()[0][:900], pair()[1]), "not a private key"),
        (lambda: (pair()[0], pair()[0]), "not an X.509 certificate"),
        (lambda: (pair()[0], pair("Other")[1]), "belongs to another key"),
        (lambda: (pem_of(ed25519.Ed25519PrivateKey.generate()), pair()[1]), "must be ECDSA, or"),
        (lambda: (pem_of(rsa.generate_private_key(65537, 1024)), pair()[1]), "2048 bits"),
    ],
)
def test_an_unusable_key_shows_and_stops_the_issue(install, files, cause):
    install(*files())
    assert cause in signing.problems()[0]
    with pytest.raises(signing.SigningFailed, match=cause):
        make.issued()
    assert not IssuedMessage.objects.exists()


def test_the_person_issuing_may_choose_to_go_without(install, settings):
    settings.SIGNING_KEY.unlink()
    draft, reviewer = make.waiting(), make.cast("reviewer")
    with pytest.raises(signing.SigningFailed, match="CAPEDITOR_SIGNING_KEY names cannot be read"):
        workflow.approve(reviewer, draft, workflow.seal(draft))
    [issued] = workflow.approve(reviewer, draft, workflow.seal(draft), unsigned=True)
    assert b"Signature" not in bytes(issued.xml)
    assert AuditEntry.objects.last().detail["unsigned"] is True


def test_a_certificate_warns_before_it_expires_and_then_fails(install, clock):
    clock.shift(timedelta(days=69))
    assert signing.problems() == []
    clock.shift(timedelta(days=2))
    assert "An admin must replace it" in signing.problems()[0]
    clock.shift(timedelta(days=30))
    with pytest.raises(signing.SigningFailed, match="certificate expired at"):
        make.issued()


def test_the_command_makes_a_private_working_pair_and_never_overwrites(tmp_path, settings):
    printed = StringIO()
    call_command("make_signing_key", tmp_path / "new", stdout=printed)
    for line in printed.getvalue().splitlines():
        setattr(settings, *line.removeprefix("CAPEDITOR_").split("="))
    assert validate_cap_message(bytes(make.issued().message.xml), strict=True).passed
    assert (tmp_path / "new/key.pem").stat().st_mode & 0o777 == 0o600
    with pytest.raises(CommandError, match="never overwritten"):
        call_command("make_signing_key", tmp_path / "new")


def test_a_half_set_key_is_told_at_start(tmp_path):
    with Desk(tmp_path, CAPEDITOR_SIGNING_CERTIFICATE="certificate.pem").start() as desk:
        wait_until(lambda: "cannot be signed. CAPEDITOR_SIGNING_KEY is not set." in desk.output)
