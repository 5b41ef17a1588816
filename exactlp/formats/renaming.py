"""Names that a format cannot hold: their replacements, and the comments that record them."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from exactlp.errors import warn
from exactlp.problem import Problem
from exactlp.text import clipped, counted, printable

MAX_NAME = 255  # CPLEX, Gurobi and GLPK stop here
_NOTE = re.compile(r"^[*\\] (Row|Column) (\S+) was '(.*)'[ \t\r]*$", re.MULTILINE)
_CACHE_ENTRY = "_former_names"


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def fresh_name(stem: str, taken: Container[str], position: int = 1) -> str:
    """Return `stem`, or if that is taken, the first free `stem_k` from k = `position` on."""
    name = stem
    while name in taken:
        name, position = f"{stem}_{position}", position + 1
    return name


def name_stem(name: str, is_safe: Callable[[str], bool]) -> str:
    """Return what stands in for a name that a format cannot hold, unless it is taken."""
    stem = name[: MAX_NAME - 20].replace("[", "(").replace("]", ")")
    if not (stem and is_safe(stem)):
        stem = re.sub(r"[^A-Za-z0-9_.]", "_", stem)
    return stem if stem and is_safe(stem) else "_" + stem


def respelled(
    names: Sequence[str], is_safe: Callable[[str], bool], reserved: Iterable[str] = ()
) -> list[str]:
    """No replacement is `reserved`. A row that was split keeps its name so, for certificates."""
    result, taken = list(names), {*names, *reserved}
    for k, name in enumerate(names):
        if not (0 < len(name) <= MAX_NAME and is_safe(name)):
            result[k] = fresh_name(name_stem(name, is_safe), taken, k + 1)
            taken.add(result[k])
    return result


def safe_names(
    names: Sequence[str],
    is_safe: Callable[[str], bool],
    kind: str,
    format: str,
    reserved: Iterable[str] = (),
) -> list[str]:
    """Replace the names that a format cannot hold, and say so. The others never change."""
    result = respelled(names, is_safe, reserved)
    unsafe = [k for k, name in enumerate(names) if name != result[k]]
    if unsafe:
        shown = [f"'{clipped(names[k])}' is now '{clipped(result[k])}'" for k in unsafe[:3]]
        shown += ["..."] * (len(unsafe) > 3)
        count = counted(len(unsafe), f"{kind} name")
        warn(f"renamed {count} that the {format} format cannot hold: {', '.join(shown)}")
    return result


def noted(name: str) -> str:
    return clipped(name, MAX_NAME - 55)


def read_renaming_notes(problem: Problem, text: str) -> None:
    """Keep the comments of `renaming_notes` among the problem's cached values."""
    vars(problem)[_CACHE_ENTRY] = _NOTE.findall(text)


def former_names(problem: Problem, kind: str) -> dict[str, str]:
    """Return the names that the problem's file has in place of others, by what it `noted`."""
    return {old: new for own, new, old in vars(problem).get(_CACHE_ENTRY, ()) if own == kind}


def renaming_notes(
    given: Problem, old: Sequence[str], new: Sequence[str], kind: str
) -> Iterator[str]:
    """Yield a comment for each replaced name, and again those of the file that `given` is from."""
    replaced = dict(zip(old, new))
    for earlier, before in former_names(given, kind).items():
        if before in replaced:
            yield f"{kind} {replaced[before]} was '{noted(earlier)}'"
    for before, after in replaced.items():
        if before != after:
            yield f"{kind} {after} was '{noted(before)}'"


def all_row_names(problem: Problem) -> set[str]:
    indicators = [indicator.name for indicator in problem.indicators]
    return {*problem.row_names, *indicators, problem.objective_name}
