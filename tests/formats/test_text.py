import random

import pytest

from coughlab.errors import CoughLabError
from coughlab.formats.text import read_text


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "utf-8")

    def read(data, **options):
        path = tmp_path / "labels.txt"
        path.write_bytes(data)
        return read_text(path, **options)

    return read


@pytest.mark.parametrize("text", ["a,b\nséché,1\n", "片段,标签\n咳嗽,1\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_guess(read, text, encoding):
    found = read(text.encode(encoding))
    assert (found.content, found.warning) == (text, None)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_line_endings(read, end):
    assert read(f"a{end}{end}b{end}\x1a".encode()).lines() == ["a", "", "b"]


@pytest.mark.parametrize(("encoding", "end"), [("cp1252", "\r\n"), ("mac-roman", "\r")])
def test_a_guessed_code_page_is_reported_with_its_line(read, encoding, end):
    found = read(f"label{end}séché{end}".encode(encoding))
    assert found.lines() == ["label", "séché"]
    assert "labels.txt, line 2: not UTF-8; read 'séché'" in found.warning


def test_one_legacy_byte_does_not_spoil_utf8(read):
    found = read("séché\nété\n".encode() + "Noël\n".encode("cp1252"))
    assert found.lines() == ["séché", "été", "Noël"]
    assert "line 3: not UTF-8; read 'Noël'" in found.warning


def test_a_named_code_page_yields_to_a_mark(read):
    for saved in ("cp1251", "utf-16"):
        found = read("кашель".encode(saved), encoding="cp1251")
        assert (found.content, found.warning) == ("кашель", None)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("a\nb\nc".encode("utf-16")[:-1], {}, "line 3: damaged"),
        (random.Random(1).randbytes(5000), {}, "not a text file"),
        (b"a", {"encoding": "nonsense"}, "not the name of a text encoding"),
    ],
    ids=["cut short", "binary", "unknown encoding"],
)
def test_refusals(read, data, options, message):
    with pytest.raises(CoughLabError, match=f"labels.txt.*{message}"):
        read(data, **options)


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr("coughlab.formats.text._MAX_BYTES", 2**20)
    with pytest.raises(CoughLabError, match="larger than 1 MB"):
        read(b"a" * (2**20 + 1))
