"""A program written against a release keeps working: its names, arguments and flags all stay."""

import re

import pytest

import exactlp
from tests.released import v0_1_0, v0_2_0
from tests.released.surface import attributes, flags, parameters, resolve

RELEASES = [v0_1_0, v0_2_0]


def pinned(table):
    entries = [entry for release in RELEASES for entry in getattr(release, table).items()]
    return pytest.mark.parametrize(("key", "released"), entries, ids=[str(k) for k, _ in entries])


def split(written):
    """Return the parameters that may be given by position, and the rest."""
    star = next((k for k, text in enumerate(written) if text[0] == "*"), len(written))
    return written[:star], {text for text in written[star:] if text != "*"}


@pinned("SIGNATURES")
def test_a_released_call_still_binds(key, released):
    old, old_named = split(re.split(r", (?![^(]*\))", released) if released else [])
    new, new_named = split(parameters(resolve(key)))
    assert len(new) >= len(old)
    for before, now in zip(old, new):
        assert now == before or now.startswith(f"{before}=")  # a default may be added
    assert old_named <= new_named | set(new)
    added = set(new[len(old) :]) | (new_named - old_named)
    assert [text for text in added if "=" not in text and text[0] != "*"] == []


@pinned("ATTRIBUTES")
def test_a_released_class_keeps_its_attributes(key, released):
    found = resolve(key)
    assert set(released.split()) <= (attributes(found) if isinstance(found, type) else set())


@pinned("FLAGS")
def test_a_command_keeps_its_flags(key, released):
    assert set(released.split()) <= flags(key)


@pinned("OPTIONS")
def test_a_method_keeps_its_options(key, released):
    kind, method = key
    model = exactlp.Model()
    model.add_variable("x", integer=kind == "integer")
    with pytest.raises(exactlp.InputError, match="has no option") as refusal:
        exactlp.solve(model, method, no_such_option=1)
    listed = str(refusal.value).partition("its options are ")[2].split(", ")
    assert set(released.split()) <= set(listed)


def test_a_star_import_gives_every_released_name():
    keys = [key for release in RELEASES for key in (*release.SIGNATURES, *release.ATTRIBUTES)]
    names = {key.split(":")[1].split(".")[0] for key in keys if key.startswith("exactlp:")}
    assert names <= set(exactlp.__all__)
