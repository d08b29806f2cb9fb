import re

import pytest
from hypothesis import given

from capeditor.cap.limits import MAX_MESSAGE_BYTES
from capeditor.cap.problems import InputError
from capeditor.cap.read import read_message
from capeditor.cap.write import write_message
from capeditor.profiles.check import check
from tests.profiles import samples, strategies

CLEAN = samples.xml().decode()
BARE = CLEAN.partition("\n")[2]

# Forms that XML and CAP allow.
LAWFUL = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace("UTF-8", "UTF-16").encode("utf-16"),
    "latin-1": CLEAN.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "windows-1252": CLEAN.replace("UTF-8", "windows-1252").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "prefix": re.sub(r"<(/?)(\w)", r"<\1cap:\2", CLEAN).replace("xmlns", "xmlns:cap").encode(),
    "offset": CLEAN.replace("08:30:15+00:00", "10:30:15+02:00").encode(),
    "comment and cdata": CLEAN.replace(">Gusts of", "><!-- x --><![CDATA[Gusts]]> of").encode(),
}
# Forms that they do not, with what the validator must say of each.
LOOSE = {
    "undeclared latin-1": (CLEAN.encode("latin-1"), "encoding"),
    "blank lines": (f"\n\n{CLEAN}".encode(), "declaration"),
    "no namespace": (re.sub(' xmlns="[^"]+"', "", CLEAN).encode(), "namespace"),
    "white space": (re.sub(r">([^<\n]+)</", r">\n \1 \n</", CLEAN).encode(), "white space"),
    "letter case": (CLEAN.replace(">Severe<", ">SEVERE<").encode(), "SEVERE"),
    "feet": (CLEAN.replace(">9000<", ">9000ft<").encode(), "9000ft"),
    "z": (CLEAN.replace("15+00:00", "15Z").encode(), "15Z"),
    "space in time": (CLEAN.replace("T08:30", " 08:30").encode(), "10 08:30"),
    "no seconds": (CLEAN.replace("T12:00:00", "T12:00").encode(), "with seconds"),
    "unclosed ring": (CLEAN.replace(" 60,10<", "<").encode(), "not closed"),
}


@given(strategies.messages)
def test_a_message_written_and_read_back_is_equal(message):
    assert read_message(write_message(message)) == message


@pytest.mark.parametrize("name", LAWFUL)
def test_a_lawful_variant_reads_like_the_clean_file_and_validates(name):
    assert read_message(LAWFUL[name]) == samples.message()
    assert check(LAWFUL[name], "metcoop") == []


@pytest.mark.parametrize("name", LOOSE)
def test_a_loose_variant_reads_like_the_clean_file_but_is_named(name):
    data, words = LOOSE[name]
    assert read_message(data) == samples.message()
    assert any(each.is_error and words in str(each.phrase) for each in check(data, "cap"))


@pytest.mark.parametrize("declared", ["UTF-8", "ISO-8859-1", "UTF-16"])
@pytest.mark.parametrize("saved", ["utf-8", "utf-16", "cp1252"])
def test_the_bytes_count_for_more_than_a_stale_declaration(declared, saved):
    assert read_message(CLEAN.replace("UTF-8", declared).encode(saved)) == samples.message()


def test_several_departures_are_all_named():
    data = LOOSE["no namespace"][0].replace(b">Actual<", b">actual<").replace(b"15+00:00", b"15Z")
    assert [each.line for each in check(b"\n" + data, "cap")] == [2, 3, 6, 7]


def test_cap_1_1_is_read():
    assert read_message(CLEAN.replace("cap:1.2", "cap:1.1").encode()) == samples.message()


@pytest.mark.parametrize(
    ("old", "new", "words", "line"),
    [
        ("2030-01-10T08:30:15+00:00", "03/04/2022", "year first", 5),
        ("08:30:15+00:00", "08:30:15", "no time zone", 5),
        ("</status>", "</state>", "not well-formed", 6),
        ("<status>Actual</status>", "", "no <status>", 2),
        ("alert", "feed", "not a CAP message", 2),
    ],
)
def test_a_refusal_names_cause_and_line(old, new, words, line):
    with pytest.raises(InputError, match=words) as refusal:
        read_message(CLEAN.replace(old, new).encode())
    assert refusal.value.line == line


def test_a_decimal_comma_is_not_guessed_at():
    with pytest.raises(InputError, match="“60,11,5” is not a point"):
        read_message(CLEAN.replace("60,11.5", "60,11,5").encode())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entity", ['"inner"', 'SYSTEM "{file}"'])
def test_entities_are_never_expanded(tmp_path, entity, encoding):
    (file := tmp_path / "own.txt").write_text("inner")
    doctype = f"<!DOCTYPE alert [<!ENTITY e {entity.format(file=file.as_uri())}>]>"
    with pytest.raises(InputError, match="entities"):
        read_message((doctype + BARE.replace("Gusts", "&e;")).encode(encoding))


def test_an_outside_dtd_is_not_loaded(tmp_path):
    (file := tmp_path / "own.dtd").write_text('<!ENTITY e "inner">')
    doctype = f'<!DOCTYPE alert SYSTEM "{file.as_uri()}">'
    with pytest.raises(InputError, match="entities"):
        read_message((doctype + BARE.replace("Gusts", "&e;")).encode())


@pytest.mark.parametrize(
    ("old", "new", "limit"),
    [
        ("Gusts", lambda: " " * MAX_MESSAGE_BYTES, "10 MB"),
        ("Gusts", lambda: "x" * 20_001, "20,000 characters"),
        ("<polygon>", lambda: "<polygon>" + "1,2 " * 500_000, "500,000 points"),
        ("Gusts", lambda: "<a>" * 100 + "</a>" * 100, "100 levels"),
        ("Gusts", lambda: "<a>" * 5000 + "</a>" * 5000, "100 levels"),
    ],
)
def test_a_limit_is_named(old, new, limit):
    with pytest.raises(InputError, match=limit):
        read_message(CLEAN.replace(old, new()).encode())
