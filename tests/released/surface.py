"""Describe the public surface as text, so that a release can be compared with today's."""

import importlib
import inspect

from exactlp.cli import main


def resolve(path):
    """Return the object behind "module:Name.attribute"."""
    module, _, names = path.partition(":")
    found = importlib.import_module(module)
    for name in names.split("."):
        found = getattr(found, name)
    return found


def parameters(function):
    """List a callable's parameters as they are written, without annotations."""
    written = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(w[0] == "*" for w in written):
            written.append("*")
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        default = parameter.default
        is_plain = default is None or type(default) in (bool, int, float, str, tuple)
        shown = "" if default is parameter.empty else f"={default!r}" if is_plain else "=..."
        written.append(f"{stars}{parameter.name}{shown}")
    return written


def attributes(kind):
    """Return the public attributes of a class, fields included."""
    fields = [name for base in kind.__mro__ for name in vars(base).get("__annotations__", ())]
    return {name for name in (*dir(kind), *fields) if not name.startswith("_")}


def flags(command):
    """Return a command's flags, each followed by "=" if it takes a value."""
    (commands,) = main._parser([command])._subparsers._group_actions
    actions = commands.choices[command]._actions
    return {flag + "=" * (a.nargs != 0) for a in actions for flag in a.option_strings}
