import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from capeditor.alerts.models import Alert
from capeditor.cap.limits import MAX_MESSAGE_BYTES
from tests import factories
from tests.browser import PHONE, serious_axe_findings
from tests.profiles.samples import document, xml


@pytest.fixture
def post(client, forecaster):
    client.force_login(forecaster)

    def send(page, file=None, **fields):
        upload = {} if file is None else {"file": SimpleUploadedFile("warning.txt", file)}
        return client.post(reverse(f"desk:{page}"), fields | upload, follow=True)

    return send


def test_an_upload_opens_in_the_editor_with_what_was_left_out(post):
    page = post("from_file", document(odd=1).decode().encode("utf-16"))
    assert page.redirect_chain[0][0] == reverse("desk:edit", args=[Alert.objects.get().identifier])
    assert "no place for: odd" in page.text


@pytest.mark.parametrize("declared", ["ISO-8859-1", "UTF-16"])
def test_pasted_text_is_read_whatever_encoding_it_declares(post, declared):
    text = xml().decode().replace("UTF-8", declared)
    post("from_file", text=text, as_test="")
    draft = Alert.objects.get()
    assert (draft.is_test, draft.texts["nb"]["area_desc"]) == (True, "Østfold")
    assert "Valid under metcoop" in post("validate", text=text, profile="metcoop").text


def test_bad_text_is_named_and_kept_as_text(post):
    page = post("from_file", text="\n<alert><script>")
    assert "Line 2: This is not well-formed XML" in page.text
    assert "&lt;alert&gt;&lt;script&gt;" in page.text
    assert not Alert.objects.exists()


@pytest.mark.parametrize("page", ["from_file", "validate"])
def test_nothing_and_too_much_are_refused(post, page):
    assert "Choose a file" in post(page, profile="cap").text
    assert "limit of 10 MB" in post(page, b" " * (MAX_MESSAGE_BYTES + 1), profile="cap").text


def test_validate_shows_each_finding_with_its_line(post):
    page = post("validate", xml().replace(b">Actual<", b">actual<"), profile="metcoop").text
    for words in ("Not valid under metcoop", "Line 6", "&lt;status&gt;actual&lt;/status&gt;"):
        assert words in page


def test_only_a_forecaster_starts_from_a_file(client, reviewer):
    client.force_login(reviewer)
    assert client.post(reverse("desk:from_file"), {"text": xml().decode()}).status_code == 403
    assert client.get(reverse("desk:validate")).status_code == 200


def test_downloads_need_a_sign_in_and_a_draft_has_only_its_document(client, reviewer):
    def get(kind, alert):
        return client.get(reverse(f"desk:download_{kind}", args=[alert.identifier]))

    issued, draft = factories.issued(), factories.draft()
    assert (get("xml", issued).status_code, get("document", draft).status_code) == (302, 302)
    client.force_login(reviewer)
    answer = get("xml", issued)
    assert answer.content == bytes(issued.message.xml)
    assert answer["Content-Disposition"] == f'attachment; filename="{issued.identifier}.xml"'
    assert get("xml", draft).status_code == 404
    assert json.loads(get("document", draft).content)["status"] == "Draft"


def test_both_pages_work_on_a_phone(open_page, forecaster):
    page = open_page(forecaster, viewport=PHONE)
    upload = {"name": "a.json", "mimeType": "text/plain", "buffer": document(altitude="0ft")}
    page.goto(reverse("desk:validate"))
    page.get_by_label("File", exact=True).set_input_files(upload)
    page.get_by_role("button", name="Validate").click()
    expect(page.get_by_text("altitude is “0ft”")).to_be_visible()
    assert serious_axe_findings(page) == []
    page.goto(reverse("desk:from_file"))
    assert serious_axe_findings(page) == []
    page.get_by_label("File", exact=True).set_input_files(upload)
    page.get_by_role("button", name="Open as a draft").click()
    page.wait_for_url("**/edit/")
    assert Alert.objects.get().phenomenon == "wind"
