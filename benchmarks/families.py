"""Write combinatorial models with known answers, and their `expected.tsv`, into a folder.

    python -m benchmarks families FOLDER [--set core|further|hard|untuned] [--seed N]

With a seed the rows and columns are shuffled and renamed. The answers are classical results, but
for the knapsacks', which are computed here.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Callable
from pathlib import Path

import exactlp
from benchmarks import combinatorial as c
from exactlp.matrix import sparse
from exactlp.problem import Problem

INFEASIBLE = None
# A family, its arguments, and the optimum. A model without an objective has the optimum 0.
Entry = tuple[Callable[..., exactlp.Model], tuple[int, ...], int | None]


def _knapsack(n: int) -> Entry:
    """The profit is the weight plus 100 an item, so find the most weight for each count."""
    weights, _, capacity = c.knapsack_data(n)
    reachable = [1] + [0] * n  # bit w of entry k: some k items weigh w
    fits = (2 << capacity) - 1
    for done, weight in enumerate(weights):
        for k in range(done, -1, -1):
            reachable[k + 1] |= reachable[k] << weight & fits
    best = max(bits.bit_length() - 1 + 100 * k for k, bits in enumerate(reachable) if bits)
    return c.knapsack, (n,), best


def core() -> list[Entry]:
    """The models on which the solver's constants were chosen."""
    return [
        (c.ramsey, (3, 4, 9), INFEASIBLE),
        (c.ramsey, (4, 4, 17), 0),
        (c.schur, (4, 44), 0),
        (c.waerden, (3, 3, 3, 27), INFEASIBLE),
        (c.waerden, (4, 6, 73), INFEASIBLE),
        (c.pigeonhole, (12,), INFEASIBLE),
        (c.mycielski, (4, 6), 5),
        (c.mycielski, (5, 7), 6),
        (c.queen_colouring, (6, 8), 7),
        (c.covering_code, (3, 5, 1), 27),
        (c.code, (2, 7, 4), 8),
        (c.code, (2, 8, 3), 20),
        (c.steiner, (4,), 61),
        (c.design, (9, 5, 4), 30),
        (c.golomb, (7, 24), INFEASIBLE),
        (c.chvatal, (6,), 0),
        (c.frankl, (6,), INFEASIBLE),
        _knapsack(1000),
    ]


def further() -> list[Entry]:
    """Other sizes and other families."""
    return [
        (c.ramsey, (3, 5, 13), 0),
        (c.ramsey, (3, 6, 17), 0),
        (c.ramsey, (3, 3, 3, 16), 0),
        (c.schur, (3, 14), INFEASIBLE),
        (c.waerden, (4, 5, 55), INFEASIBLE),
        (c.waerden, (3, 9, 77), INFEASIBLE),
        (c.waerden, (3, 3, 4, 50), 0),
        (c.progression_free, (40,), 15),
        (c.pigeonhole, (16,), INFEASIBLE),
        (c.queen_colouring, (7, 9), 7),
        (c.kneser, (8, 2, 7), 6),
        (c.covering_code, (2, 6, 1), 12),
        (c.covering_code, (2, 7, 2), 7),
        (c.code, (2, 8, 4), 16),
        (c.code, (3, 5, 3), 18),
        (c.constant_weight, (9, 4, 4), 18),
        (c.constant_weight, (11, 4, 3), 17),
        (c.steiner, (3,), 18),
        (c.design, (8, 5, 4), 20),
        (c.design, (9, 4, 3), 25),
        (c.design, (10, 4, 2), 9),
        (c.design, (10, 7, 5), 20),
        (c.golomb, (8, 33), INFEASIBLE),
        (c.turan, (11, 3), 30),
        (c.turan, (9, 4), 27),
        (c.square_free, (9,), 13),
        (c.zarankiewicz, (7, 2), 21),
        (c.zarankiewicz, (6, 3), 26),
        (c.queen_domination, (9,), 5),
        (c.no_three_in_line, (10,), 20),
        (c.torus_queens, (9,), 7),
        (c.transversal, (10,), 9),
        (c.orthogonal_squares, (5,), 0),
        (c.bin_packing, (19, 8), 7),
        (c.max_cut, (13,), 42),
        _knapsack(300),
    ]


def hard() -> list[Entry]:
    """The next sizes, at and beyond the edge of what half a minute proves."""
    return [
        (c.ramsey, (3, 5, 14), INFEASIBLE),
        (c.schur, (4, 45), INFEASIBLE),
        (c.waerden, (5, 5, 177), 0),
        (c.queen_colouring, (8, 10), 9),
        (c.covering_code, (2, 8, 2), 12),
        (c.code, (2, 9, 4), 20),
        (c.code, (2, 10, 5), 12),
        (c.design, (10, 5, 3), 17),
        (c.square_free, (10,), 16),
        (c.zarankiewicz, (8, 2), 24),
        (c.zarankiewicz, (7, 3), 33),
        (c.orthogonal_squares, (6,), INFEASIBLE),
    ]


def untuned() -> list[Entry]:
    """Keep these for the final measurement: choose no constant on them."""
    return [
        (c.langford, (13,), INFEASIBLE),
        (c.langford, (19,), 0),
        (c.steiner_system, (2, 3, 12), INFEASIBLE),
        (c.steiner_system, (3, 4, 14), 0),
        (c.paley, (113,), 7),
        (c.cycle_power, (11, 2), 27),
        (c.sidon, (34,), 7),
        (c.intersecting, (11, 4), 120),
        (c.diameter, (8, 4), 37),
        (c.deletion_code, (7,), 16),
        (c.tetrahedron_free, (9,), 54),
        (c.hales_jewett, (4,), 52),
        (c.arc, (7, 4), 22),
        (c.arc, (11, 2), 12),
        (c.leaper_domination, (11, 0, 1), 29),
        (c.leaper_domination, (11, 1, 2), 21),
        (c.rectangle_free, (4, 19, 3), INFEASIBLE),
        (c.rectangle_free, (9, 10, 3), 0),
        (c.sparse_ruler, (30,), 10),
        (c.peaceable_queens, (6,), 5),
        (c.ramsey, (4, 5, 22), 0),
        (c.waerden, (3, 10, 97), INFEASIBLE),
        (c.kneser, (9, 3, 6), 5),
        (c.design, (11, 5, 2), 7),
    ]


SETS = {"core": core, "further": further, "hard": hard, "untuned": untuned}


def shuffled(problem: Problem, rng: random.Random) -> Problem:
    """Return the same model with its rows and columns in another order, under other names."""
    rows = rng.sample(range(problem.row_count), problem.row_count)
    columns = rng.sample(range(problem.column_count), problem.column_count)
    place = {j: k for k, j in enumerate(columns)}
    fields = {
        name: tuple(getattr(problem, name)[k] for k in order)
        for order, names in (
            (rows, ("row_lower", "row_upper")),
            (columns, ("costs", "column_lower", "column_upper", "integer")),
        )
        for name in names
    }
    return problem.replace(
        rows=tuple(sparse({place[j]: a for j, a in zip(*problem.rows[i])}) for i in rows),
        row_names=tuple(f"r{i}" for i in range(len(rows))),
        column_names=tuple(f"v{j}" for j in range(len(columns))),
        **fields,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--set", choices=SETS, action="append", help="default: core and further")
    parser.add_argument("--seed", type=int, help="shuffle and rename with this seed")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    lines = ["file\tstatus\tobjective\tnote"]
    for name in arguments.set or ("core", "further"):
        for family, sizes, optimum in SETS[name]():
            model = family(*sizes)
            file = "_".join([family.__name__, *map(str, sizes)]) + ".lp.gz"
            if arguments.seed is not None:
                rng = random.Random(f"{arguments.seed} {file}")
                model = exactlp.Model.from_problem(shuffled(model.to_problem(), rng))
            exactlp.write(model, arguments.folder / file)
            answer = "infeasible\t" if optimum is None else f"optimal\t{optimum}"
            lines.append(f"{file}\t{answer}\t{name}")
    (arguments.folder / "expected.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"wrote {len(lines) - 1} models to {arguments.folder}")


if __name__ == "__main__":
    main()
