"""The size of each infeasible model's conflict, and its cost beside that of the bare solve.

python -m benchmarks.conflicts INFEASIBLE_FOLDER
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

import exactlp
from benchmarks.measure import EXACTLP, instances, print_table, run_process

SECONDS = 120


def row(path: Path) -> list[object]:
    command = [*EXACTLP, "solve", path, "--json", "--time-limit", str(SECONDS)]
    bare, whole = (run_process(command + more, 2 * SECONDS) for more in ([], ["--conflict"]))
    cells: list[object] = [path.name.split(".")[0], exactlp.read(path).to_problem().row_count]
    conflict = json.loads(whole.output).get("conflict") if whole.output else None
    if conflict is None or not conflict["irreducible"]:
        return [*cells, "", "", bare.cpu_seconds, "time-out"]
    kinds = [member["kind"] for member in conflict["members"]]
    return [*cells, kinds.count("row"), kinds.count("column"), bare.cpu_seconds, whole.cpu_seconds]


def main(words: list[str]) -> None:
    if len(words) != 1:
        raise SystemExit(__doc__)
    print_table(
        ["Model", "Rows", "Rows in conflict", "Bounds", "Solve CPU s", "With --conflict"],
        map(row, instances(Path(words[0]))),
    )


if __name__ == "__main__":
    main(sys.argv[1:])
