"""Prove that the Ramsey number R(3,4) is 9, and write the files that would go with a paper.

python examples/ramsey.py [FOLDER]
"""

import sys
from itertools import combinations
from pathlib import Path

import exactlp


def colourings(n):
    """Colour the edges between n points, with no red triangle and no four points all in blue."""
    model = exactlp.Model(f"ramsey_{n}")
    edges = combinations(range(n), 2)
    red = {(u, v): model.add_variable(f"red_{u}_{v}", upper=1, integer=True) for u, v in edges}
    for points in combinations(range(n), 3):
        model.add_constraint(sum(red[edge] for edge in combinations(points, 2)) <= 2)
    for points in combinations(range(n), 4):
        model.add_constraint(sum(red[edge] for edge in combinations(points, 2)) >= 1)
    return model, red


folder = Path(sys.argv[1] if len(sys.argv) > 1 else "ramsey")
folder.mkdir(exist_ok=True)
for n, expected in ((8, "optimal"), (9, "infeasible")):
    model, red = colourings(n)
    result = exactlp.solve(model)
    assert result.status == expected
    if result.status == "optimal":
        print(
            f"R(3,4) > {n}: colour these edges red:", *(edge for edge in red if result[red[edge]])
        )
    else:
        print(f"R(3,4) <= {n}: there is no such colouring")

    # A reader needs only these two files, and need not trust the search.
    model_file, proof_file = folder / f"ramsey_{n}.lp", folder / f"ramsey_{n}.json"
    exactlp.write(model, model_file)
    exactlp.write_certificate(result, proof_file)
    print(f"    exactlp check {model_file} {proof_file}")
    print(f"    confirms that {exactlp.check(exactlp.read(model_file), proof_file)}")
