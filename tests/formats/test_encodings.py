import unicodedata

import pytest
from formats.carriers import binary, collection, items, person, reads, written
from onomast import writers
from onomast.loader.formats.encodings import iso5426, marc8
from shared_data import shared


def composed(text):
    return unicodedata.normalize("NFC", text)


def record_with(name, flag=b" "):
    return binary(("001", b"1"), ("100", b"1 \x1fa" + name), flag=flag)


def names(found):
    return [composed(read.record.fields[1].first("a")) for read in found]


def test_all_marc8_vectors():
    folder = shared("data/forms/edsu+pymarc")
    vectors = (folder / "test_marc8.txt").read_bytes().split(b"\n")[:1515]
    expected = [composed(line) for line in (folder / "test_utf8.txt").read_bytes().decode().split("\n")[:1515]]
    assert len(vectors) == 1515
    assert [composed(marc8.decode(vector)) for vector in vectors] == expected
    assert names(reads(b"".join(map(record_with, vectors)))) == expected
    assert [names(reads(record_with(vector)))[0] for vector in vectors] == expected


@pytest.mark.parametrize(
    ("raw", "text"),
    [
        (b"\x88The \x89end", "\x98The \x9cend"),
        (b"H\x1bb2\x1bsO", "H₂O"),
        (b"\x1b)N\xeb\xcf\xd4\x1b)!E \xe2e", "Кот é"),
        (b"\x1b(NkOT\x1fbcat", "Кот\x1fbcat"),
        (b"Vi\xf2\xe3et &#x20AC; &#xD800;", "Việt € &#xD800;"),
        (b"\x1b$1!0\x1fa", "\ufffd\ufffd\x1fa"),
        (b"end\xe2\x1fa", "end\u0301\x1fa"),
    ],
)
def test_marc8(raw, text):
    assert composed(marc8.decode(raw)) == text


def test_iso5426():
    raw = b"\x88L'\x89\xc2Et\xc2e, \xd0ca, \xe8\xc2od\xc2z, Stra\xfbe, \xeauvre, \xe9\xf9\xe1\xf1\xec\xfc\xf5"
    assert composed(iso5426.decode(raw)) == "\x98L'\x9cÉté, ça, Łódź, Straße, Œuvre, ØøÆæÞþı"


@pytest.mark.parametrize(
    ("encoding", "people"),
    [
        ("cp1252", ["Müller, Jürgen", "Pérez García, José", "Serreau, Geneviève", "Gonçalves, João", "Brontë, Anne"]),
        ("cp1250", ["Dvořák, Antonín", "Wałęsa, Lech", "Čapek, Karel", "Petőfi, Sándor", "Andrić, Ivo"]),
        ("cp1251", ["Чехов, Антон", "Шевченко, Тарас Григорович", "Ильина, Татьяна"]),
        ("cp1253", ["Καζαντζάκης, Νίκος", "Σεφέρης, Γιώργος"]),
        (
            "cp1254",
            [
                "Tanpınar, Ahmet Hamdi",
                "Şafak, Elif",
                "Ağaoğlu, Adalet",
                "Abasıyanık, Sait Faik",
                "Dağlarca, Fazıl Hüsnü",
                "Karaosmanoğlu, Yakup Kadri",
                "Taşer, Suat",
                "Kısakürek, Necip Fazıl",
            ],
        ),
        ("cp1255", ["עגנון, שמואל יוסף", "ביאליק, חיים נחמן"]),
        ("cp1256", ["محفوظ، نجيب", "درويش، محمود"]),
        ("cp1257", ["Žemaitė", "Mačernis, Vytautas", "Nėris, Salomėja", "Bērziņš, Uldis", "Krėvė, Vincas"]),
        ("cp850", ["Müller, Jürgen", "Pérez, José", "Böll, Heinrich"]),
        ("cp932", ["夏目, 漱石", "よしもと, ばなな", "村上, 春樹"]),
    ],
)
@pytest.mark.parametrize("flag", [b" ", b"a"])
def test_code_pages_are_guessed_and_the_guess_is_reported(encoding, people, flag):
    found = reads(b"".join(record_with(name.encode(encoding), flag) for name in people))
    assert names(found) == people
    assert all("guessed encoding" in read.warnings for read in found)


def test_each_record_has_its_own_encoding():
    raws = ["Müller, Jürgen".encode(), b"M\xe8uller, J\xe8urgen", "Müller, Jürgen".encode("cp1252"), b"Ren\xe2e"]
    found = reads(b"".join(map(record_with, [*raws, "Чехов, Антон".encode("cp1251"), b"Doe"])))
    assert names(found) == ["Müller, Jürgen"] * 3 + ["René", "Чехов, Антон", "Doe"]
    assert [read.encoding for read in found] == ["UTF-8", "MARC-8", "Windows-1252", "MARC-8", "Windows-1251", "ASCII"]


@pytest.mark.parametrize("misread_as", ["latin-1", "cp1252"])
@pytest.mark.parametrize("carrier", ["ISO 2709", "MARCXML", "MARCMaker (.mrk)", "MARC-in-JSON, lines"])
def test_doubly_encoded_utf8(misread_as, carrier):
    data = written(carrier, [person(1, "Brâncuşi, Ştefan – Чехов".encode().decode(misread_as))])
    (read,) = reads(data)
    assert (names([read]), read.warnings) == (["Brâncuşi, Ştefan – Чехов"], ("doubly encoded",))
    assert "Ã¢" in names(reads(data, "utf-8"))[0]


@pytest.mark.parametrize("name", ["„Gruß“", "«PÅ»", "CAFÉ’S", "\x98À\x9c Paris", "SÃO", "liberté\xa0»", "Fuß–"])
def test_text_that_only_looks_doubly_encoded(name):
    (read,) = reads(writers.iso2709(person(1, name)))
    assert (names([read]), read.warnings) == ([name], ())


@pytest.mark.parametrize(
    ("declared", "actual", "warnings"),
    [
        ("ISO-8859-2", "iso8859-2", ()),
        ("ISO-8859-1", "utf-8", ("wrong encoding flag",)),
        ("UTF-8", "cp1250", ("guessed encoding", "wrong encoding flag")),
        ("UTF-16", "utf-8", ()),
    ],
)
def test_the_encoding_that_xml_declares(declared, actual, warnings):
    text = collection([writers.marcxml(person(1, "Dvořák, Leoš Šťastný"))]).decode().replace("UTF-8", declared)
    (read,) = items(text.encode(actual))
    assert (names([read]), read.warnings) == (["Dvořák, Leoš Šťastný"], warnings)
