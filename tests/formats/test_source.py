import bz2
import gzip
import io
import lzma
import random
import zipfile

import pytest

import exactlp
from exactlp.errors import FormatError, InputError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.source import read_source
from tests.lps import DATA

TEXT = "Maximize\n café\nSubject To\n café <= 4\nEnd\n"
PACKERS = [gzip.compress, bz2.compress, lzma.compress]
SAVINGS = {
    **{
        code: lambda text, code=code: text.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-32")
    },
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip twice": lambda text: gzip.compress(gzip.compress(text.encode())),
    "gzip in parts": lambda text: (
        gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode())
    ),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of utf-16": lambda text: lzma.compress(text.replace("\n", "\r\n").encode("utf-16")),
}


@pytest.fixture
def saved(tmp_path):
    def save(data, name="mon modèle"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save


def refused(path, **limits):
    with pytest.raises(FormatError) as error:
        exactlp.read(path, limits=ReadLimits(**limits))
    return error.value


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_way_of_saving_gives_the_same_text(saving, saved, monkeypatch):
    data = SAVINGS[saving](TEXT)
    assert read_source(saved(data)).text == TEXT
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert read_source("-").text == TEXT


@pytest.mark.parametrize("saving", ["utf-16", "crlf", "xz of utf-16"])
def test_certificates_and_solutions_are_read_the_same_way(saving, saved, cli):
    for command, model, other in [
        ("check", "certificates/optimal.lp", "certificates/optimal.v1.json"),
        ("check", "solutions/int.mps", "solutions/int.scip.vipr"),
        ("audit", "solutions/min.mps", "solutions/min.highs.sol"),
    ]:
        plain = cli(command, DATA / model, DATA / other)
        copy = saved(SAVINGS[saving]((DATA / other).read_text()), other.partition("/")[2])
        assert (cli(command, DATA / model, copy).code, plain.code) == (0, 0)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_characters_and_line_ends_survive_block_borders(encoding, saved):
    text = "é\n" * 200_000
    for shift in range(4):
        data = ("x" * shift + text).replace("\n", "\r\n").encode(encoding)
        assert read_source(saved(data)).text == "x" * shift + text


def zipped():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("m.lp", TEXT)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (random.Random(0).randbytes(5000), "binary"),
        (b"Maximize\n x\0", "binary"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        *[(pack(TEXT.encode())[:-5], "cut short") for pack in PACKERS],
        *[(pack(TEXT.encode())[:12] + bytes(range(255, 0, -1)) * 9, "damaged") for pack in PACKERS],
        (zipped(), "zip archive"),
        (b'{"format": 1}', "JSON"),
        (b"Dear reader,", "not a model"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_model_is_refused(data, words, saved):
    assert words in refused(saved(data)).cause


def test_paths_that_lead_to_no_file(tmp_path):
    assert refused(tmp_path / "gone.mps").cause == "no such file"
    assert "folder" in refused(tmp_path).cause
    assert "cannot open" in refused("a\0b").cause
    with pytest.raises(InputError, match="expected a path"):
        exactlp.read(3)


@pytest.mark.parametrize(
    ("limit", "allowed", "side"),
    [
        ("digits", 12, "1" * 12),
        ("exponent", 7, "2e7"),
        ("line", 29, "1" * 20),
        ("size", 52, "1" * 20),
    ],
)
def test_each_limit_holds_exactly_and_is_named(limit, allowed, side, saved):
    path = saved(gzip.compress(f"max\n x\nst\n    x <= {side}\n\n\n\n\n\n\n\n\nend\n".encode()))
    assert exactlp.read(path, limits=ReadLimits(**{limit: allowed})).to_problem().row_count == 1
    assert f"--read-limit {limit}=N" in refused(path, **{limit: allowed - 1}).cause


def test_an_endless_line_is_refused_before_it_is_read(monkeypatch):
    class Endless(io.RawIOBase):
        served = 0

        def readable(self):
            return True

        def readinto(self, buffer):
            buffer[:] = b"x" * len(buffer)
            self.served += len(buffer)
            return len(buffer)

    endless = Endless()
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(endless)))
    assert "bytes in a line" in refused("-", line=10**6).cause
    assert endless.served < 2 * 10**6


def test_exponents_count_towards_the_size(saved):
    terms = " + ".join(f"{k}e9999 x{k}" for k in range(1, 200))
    assert "written out" in refused(saved(f"max\n{terms}\nend".encode()), size=10**6).cause


@pytest.mark.parametrize("value", [0, -1, 1.5, "9", True])
def test_a_limit_is_a_positive_integer(value):
    with pytest.raises(InputError, match="positive integer"):
        ReadLimits(line=value)
