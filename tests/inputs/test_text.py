import io
import sys

import pytest

from wythe.inputs import InputError, read_text, text

STUDY = 'title = "Außenwand, 5 N/mm²"\n[wall]\ncourses = 4\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, end):
    (tmp_path / "a").write_bytes(STUDY.replace("\n", end).encode(encoding))
    assert read_text(tmp_path / "a") == STUDY


@pytest.mark.parametrize(
    ("words", "encoding"),
    [("Прочность кирпича при сжатии, МПа", "cp1251"), ("Próbka;Wytrzymałość cegły na ściskanie", "cp1250")],
)
def test_other_code_pages(tmp_path, words, encoding):
    (tmp_path / "a").write_bytes(words.encode(encoding))
    assert read_text(tmp_path / "a") == words


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1\r\n2")))
    assert read_text("-") == "1\n2"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "no such file"),
        (b"\x89PNG\r\n\0\0\0\rIHDR", "not a text"),
        (b"\xff\xfea\0b", "UTF-16"),
        (b"a" * 101, "limit"),
    ],
)
def test_unusable_files_are_named(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(text, "MAX_BYTES", 100)
    if content:
        (tmp_path / "wall.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"wall.toml.*{message}"):
        read_text(tmp_path / "wall.toml")


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
