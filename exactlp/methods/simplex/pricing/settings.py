"""The named rules that are settings of SIMPRI, and the reading of `simpri:K,P,R`."""

from __future__ import annotations

import re
from typing import Any

from exactlp.errors import InputError
from exactlp.methods.simplex.pricing.clusters import make_clusters
from exactlp.methods.simplex.pricing.simpri import DynamicCyclic, DynamicScaling, Multiple, Simpri
from exactlp.problem import Problem
from exactlp.run import Run
from exactlp.text import clipped

_SETTING = re.compile(r"-?[0-9]{1,18}|all")


def special_case(problem: Problem, run: Run, name: str, clusters: Any) -> Simpri:
    size = problem.column_count + problem.row_count
    if name in ("bland", "first", "lrc", "dantzig", "cyclic"):
        whole = (("all", tuple(range(size))),)
        if name == "cyclic":
            return DynamicCyclic(name, whole, 1, [size])
        quota = size if name == "dantzig" else 1
        rule = Simpri(name, whole, 1, [quota], restart=name in ("bland", "first"))
        if name == "first":  # Bland's choice of candidate, without his rule for ties
            rule.ties = "row"
        return rule
    if clusters is None:
        follows_model = problem.clusters and name != "partial"
        clusters = "model" if follows_model else "structure" if name == "sectional" else "blocks"
    groups = make_clusters(problem, run, clusters)
    count = len(groups)
    if name == "one-per-cluster":
        return Simpri(name, groups, count, [1] * count)
    if name == "multiple":
        return Multiple(name, groups, count, [size] * count)
    if name == "dynamic-scaling":
        return DynamicScaling(name, groups, (count + 1) // 2, [size] * count)
    return Simpri(name, groups, 1, [size] * count)


def general(problem: Problem, run: Run, name: str, clusters: Any) -> Simpri:
    size = max(1, problem.column_count + problem.row_count)

    def refusal(cause: str) -> InputError:
        return InputError(
            f"pricing '{clipped(name)}': {cause}. In simpri:K,P,R, K is from 1 to {size:,} (this "
            "model's columns and rows), P is from 1 to K, and R is 1 or more, or K such numbers "
            "joined by '/'; P and R may be 'all'"
        )

    def number(letter: str, text: str, most: int | None, everything: int | None) -> int:
        if not _SETTING.fullmatch(text := text.strip()) or (text == "all" and not everything):
            raise refusal(f"{letter} is not a whole number")
        value = everything if text == "all" and everything else int(text)
        if not 1 <= value <= (most or value):
            raise refusal(f"{letter} is out of range")
        return value

    parts = name.partition(":")[2].split(",")
    if len(parts) != 3:
        raise refusal("it needs three settings")
    count = number("K", parts[0], size, None)
    scans = number("P", parts[1], count, count)
    quotas = [number("R", text, None, size) for text in parts[2].split("/")]
    if len(quotas) not in (1, count):
        raise refusal(f"R has {len(quotas)} numbers")
    if clusters is None:
        fits = problem.clusters and len(make_clusters(problem, run, "model")) == count
        clusters = "model" if fits else "blocks"
    groups = make_clusters(problem, run, clusters, count)
    if len(groups) != count:
        raise InputError(
            f"pricing '{clipped(name)}': K must be {len(groups)}, the number of clusters given "
            "(columns in no group form one more)"
        )
    return Simpri(name, groups, scans, quotas * (count // len(quotas)))
