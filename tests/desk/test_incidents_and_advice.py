from capeditor.alerts.advice import advice_for, default_advice
from capeditor.alerts.models import AdviceText, Incident
from tests import factories
from tests.desk.reading import text


def test_an_incident_gets_the_next_ten_digit_number(keeper):
    for number in ("48660", "storm-1"):
        Incident.objects.create(number=number)
    assert "Alfa (0000048661)" in text(keeper.page("/desk/incidents/new/", {"name": "Alfa"}))


def test_number_and_name_reach_the_message_and_the_incidents_page(keeper):
    keeper.page("/desk/incidents/new/", {"name": "Alfa"})
    incident = Incident.objects.get()
    first = factories.issued(incident=incident)
    message = factories.updated(first).message.read()
    assert message.incidents == "0000000001"
    assert all("Alfa" in info.headline for info in message.infos)
    page = keeper.page(incident.get_absolute_url())
    assert [each.get("class") for each in page.xpath("//*[@class='track']/rect")] == [
        "bar yellow replaced",
        "bar yellow",
    ]


def test_a_closed_incident_is_not_offered_until_it_is_reopened(keeper, writer):
    url = Incident.objects.create(number="0000000007").get_absolute_url()
    editor = f"{factories.draft().get_absolute_url()}edit/"
    keeper.page(f"{url}close/", {})
    assert "0000000007" not in text(writer.page(editor), "id_incident")
    keeper.page(f"{url}reopen/", {})
    assert "0000000007" in text(writer.page(editor), "id_incident")


def test_a_stale_edit_of_an_incident_keeps_the_typing(keeper):
    url = Incident.objects.create(number="1", revision=2, name="Alfa").get_absolute_url()
    page = keeper.page(f"{url}edit/", {"name": "Beta", "revision": 1})
    assert "Someone changed" in text(page)
    assert (page.get_element_by_id("id_name").value, Incident.objects.get().name) == (
        "Beta",
        "Alfa",
    )


def test_advice_is_edited_for_one_phenomenon_colour_and_language(keeper):
    url = "/desk/advice/wind/Orange/"
    fields = dict(keeper.page(url).xpath("//main//form")[0].form_values())
    keeper.page(url, fields | {"instruction-en": "Stay in."})
    assert advice_for("wind", "Orange")["en"].instruction == "Stay in."
    assert list(AdviceText.objects.values_list("colour", "language")) == [("Orange", "en")]
    keeper.page(url, fields | {"instruction-en": "Stay in.", "reset": "1"})
    assert advice_for("wind", "Orange") == default_advice("wind", "Orange")
