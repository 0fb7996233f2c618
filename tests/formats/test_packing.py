"""Compression, archives and folders."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile

import pytest
from formats.carriers import CARRIERS, fields_of, items, people, written
from onomast.loader.formats import Notice, Read, chunks, parse
from onomast.ontology.errors import UnreadableInputError

RECORDS = people("ISO 2709")
DATA = written("ISO 2709", RECORDS)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


def named_items(path):
    return [(chunk.name.removeprefix(f"{path}/"), item) for chunk in chunks(path) for item in parse(chunk)]


PACKERS = {
    "gzip": gzip.compress,
    "gzip in parts": lambda data: gzip.compress(data[:50]) + gzip.compress(data[50:]),
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a": data}),
    "zip with bzip2": lambda data: zipped({"a": data}, zipfile.ZIP_BZIP2),
    "gzip in zip in gzip": lambda data: gzip.compress(zipped({"a": gzip.compress(data)})),
    "tar in gzip": lambda data: gzip.compress(tarred({"a": data})),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_packing_is_told_by_content(packer, tmp_path):
    path = tmp_path / "misleading.xml"
    path.write_bytes(PACKERS[packer](DATA))
    found = [item for _, item in named_items(path)]
    assert fields_of(found) == fields_of(RECORDS)
    assert len(found) == 3
    assert sum(chunk.consumed for chunk in chunks(path)) == path.stat().st_size


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("packer", ["gzip", "xz", "tar in gzip", "zip"])
def test_a_packed_file_cut_short_gives_only_whole_records(carrier, packer):
    records = people(carrier, 300)
    packed = PACKERS[packer](written(carrier, records))
    found = items(packed[: len(packed) * 2 // 3])
    whole = fields_of(found)
    assert whole == fields_of(records[: len(whole)]) != []
    assert [item.kind for item in found if isinstance(item, Notice) and item.cut_short][:1] == ["cut short"]


def test_a_failed_checksum_refuses_the_file():
    packed = bytearray(gzip.compress(DATA, compresslevel=0))
    packed[80] ^= 1
    with pytest.raises(UnreadableInputError, match="input: the compressed data is corrupt"):
        items(bytes(packed))


@pytest.mark.parametrize("kind", ["folder", "zip", "tar"])
def test_a_stray_file_is_named_and_costs_nothing(kind, tmp_path):
    files = {"README": b"Enjoy.", "a.mrc": DATA, "b.xlsx": zipped({"xl/workbook.xml": "", "[Content_Types].xml": ""})}
    files["sub/c.gz"] = gzip.compress(written("PICA+ plain", people("PICA+ plain")))
    path = tmp_path / "in"
    if kind == "folder":
        (path / "sub").mkdir(parents=True)
        for name, data in files.items():
            (path / name).write_bytes(data)
    else:
        path.write_bytes((zipped if kind == "zip" else tarred)(files))
    found = named_items(path)
    assert [(name, item.position) for name, item in found if isinstance(item, Read)] == [
        (name, position) for name in ("a.mrc", "sub/c.gz") for position in (1, 2, 3)
    ]
    strays = {name: item for name, item in found if isinstance(item, Notice)}
    assert {name: (item.kind, item.cut_short) for name, item in strays.items()} == dict.fromkeys(
        ("README", "b.xlsx"), ("stray file", False)
    )
    assert "an Excel workbook" in strays["b.xlsx"].text


def test_a_folder_with_loops_pipes_and_unreadable_files(tmp_path):
    (tmp_path / "a").write_bytes(DATA)
    (tmp_path / "broken").symlink_to("nowhere")
    (tmp_path / "loop").symlink_to(".")
    os.mkfifo(tmp_path / "pipe")
    found = named_items(tmp_path)
    assert [(name, item.kind, item.cut_short) for name, item in found[3:]] == [
        ("broken", "unreadable file", True),
        ("pipe", "stray file", False),
    ]


def test_nothing_to_read_is_an_error(tmp_path):
    with pytest.raises(UnreadableInputError, match="holds no files"):
        named_items(tmp_path)
    with pytest.raises(UnreadableInputError, match="missing: No such file"):
        named_items(tmp_path / "missing")
    with pytest.raises(UnreadableInputError, match=r"none of its files has records.*input/a.*PDF"):
        items(zipped({"a": b"%PDF"}))


def test_no_path_from_an_archive_is_written(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    for pack in (zipped, tarred):
        assert len(fields_of(items(pack({"../out": DATA, f"{tmp_path}/absolute": DATA})))) == 6
    assert list(tmp_path.rglob("*")) == [tmp_path / "work"]
