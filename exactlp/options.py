"""A method's options are its keyword-only parameters; their annotations say what they accept."""

from __future__ import annotations

import operator
import typing
from collections.abc import Callable, Mapping, Sequence
from types import NoneType, UnionType
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.rational import to_rational
from exactlp.text import clipped

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


def option_names(function: Callable[..., Any]) -> list[str]:
    return sorted(function.__kwdefaults__ or ())


def is_off(value: Any) -> bool:
    """Say whether a value, or its text, means false."""
    return _TRUTH.get(str(value).lower()) is False


def bind_options(
    method: str, function: Callable[..., Any], options: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the options as `function` wants them. Text, as from the command line, is converted."""
    if not options:
        return {}
    known = option_names(function)
    hints = typing.get_type_hints(function)
    bound = {}
    for key, value in options.items():
        if key not in known:
            listed = f"its options are {', '.join(known)}" if known else "it has none"
            raise InputError(f"method '{method}' has no option '{clipped(key)}'; {listed}")
        try:
            bound[key] = _convert(value, hints[key])
        except ValueError:
            raise InputError(
                f"option '{key}' takes {_describe(hints[key])}, not {clipped(repr(value))}"
            ) from None
    return bound


def exact_option(name: str, value: Any) -> mpq | None:
    """Read a keyword that is a number, or text for one, or `None`."""
    try:
        return None if value is None else to_rational(value)
    except (ValueError, TypeError):
        raise InputError(f"{name} must be a rational number, not {clipped(repr(value))}") from None


def _convert(value: Any, hint: Any) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (UnionType, typing.Union):
        for choice in arguments:
            try:
                return _convert(value, choice)
            except ValueError:
                continue
    elif origin is Literal:
        if isinstance(value, str) and value in arguments:
            return value
    elif origin is Sequence:
        if isinstance(value, str):
            return tuple(_convert(part, arguments[0]) for part in value.split(","))
        if hasattr(value, "__iter__") and not isinstance(value, Mapping):
            return tuple(_convert(part, arguments[0]) for part in value)
    elif hint is NoneType:
        if value is None or (isinstance(value, str) and value.lower() == "none"):
            return None
    elif hint is bool:
        if str(value).lower() in _TRUTH:
            return _TRUTH[str(value).lower()]
    elif hint is mpq:
        return to_rational(value)
    elif hint is int:
        number = to_rational(value)
        if number.denominator == 1:
            return int(number)
    elif hint is Any or _is_instance(value, origin or hint):
        return value
    raise ValueError


def _is_instance(value: Any, kind: type) -> bool:
    try:
        return isinstance(value, kind)
    except TypeError:  # a protocol: the method finds out whether the object fits
        return value is not None and not isinstance(value, str)


def _describe(hint: Any) -> str:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (UnionType, typing.Union):
        return " or ".join(_describe(choice) for choice in arguments if choice is not NoneType)
    if origin is Literal:
        return "one of " + ", ".join(arguments)
    if origin is Sequence:
        return f"a list (each {_describe(arguments[0])})"
    plain = {bool: "true or false", int: "an integer", mpq: "a rational number", str: "a name"}
    return plain.get(hint) or f"a {(origin or hint).__name__}"


def whole_number(name: str, value: Any, least: int | None = None) -> int:
    if not hasattr(value, "__index__") or (least is not None and value < least):
        floor = "" if least is None else f" of at least {least}"
        raise InputError(f"{name} must be an integer{floor}, not {clipped(repr(value))}")
    return operator.index(value)
