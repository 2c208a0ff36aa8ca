import gzip
import io

import pytest

from barvinok_isl import InputError, LimitError, ParseError
from barvinok_isl._support import textfile

TEXT = "# caf\u00e9\n2 2\n5 -1\n0 1\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(mark, encoding, line_end):
    assert textfile.decode((mark + TEXT.replace("\n", line_end)).encode(encoding)) == TEXT


def test_legacy_code_pages():
    assert textfile.decode(TEXT.encode("latin-1")) == TEXT
    assert textfile.decode(TEXT.replace("-", "\u2013").encode("cp1252")) == TEXT


def test_a_latin_1_comment_does_not_spoil_a_utf_8_minus():
    assert textfile.decode(b"# caf\xe9\n" + "\u22121".encode()) == "# caf\u00e9\n-1"


def test_typography():
    assert textfile.decode("5\u00a0\u22121\u200b\u202f2\x1a".encode()) == "5 -1 2"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"1 2\n3\0\n", "f:2: this is not a text file"),
        (gzip.compress(b"1 2"), "f: this is a gzip file"),
        ("1\n2".encode("utf-16")[:-1], "f:2: this is not valid UTF-16"),
    ],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(ParseError, match=message):
        textfile.decode(data, "f")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent: No such file"):
        textfile.read_text(tmp_path / "absent")


def test_size_limit(tmp_path, monkeypatch):
    path = tmp_path / "f"
    path.write_bytes(b"1" * 11)
    monkeypatch.setenv("BARVINOK_ISL_MAX_FILE_BYTES", "11")
    assert textfile.read_text(path) == "1" * 11
    monkeypatch.setenv("BARVINOK_ISL_MAX_FILE_BYTES", "10")
    with pytest.raises(LimitError, match="BARVINOK_ISL_MAX_FILE_BYTES"):
        textfile.read_text(path)
    with pytest.raises(LimitError, match="file_bytes"):
        textfile.read_stream(io.BytesIO(b"1" * 11))
