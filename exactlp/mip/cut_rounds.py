"""One round of cuts at the root: find candidates, and add the deep ones that differ enough."""

from __future__ import annotations

from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from exactlp.mip.cliques import clique_cuts
from exactlp.mip.presolve import derive
from exactlp.mip.relaxation import Relaxation
from exactlp.mip.reporter import Reporter
from exactlp.mip.rounding import UNIT, Cut
from exactlp.mip.separation import Separator
from exactlp.mip.system import Bound, Row
from exactlp.mip.tree import Tree

_MOST_TABLEAU_ROWS = 40
_MOST_CUTS = 100
_POOL_NONZEROS = 10_000
_LEAST_EFFICACY = (UNIT // 10_000) ** 2
_MOST_TABLEAU_WEIGHTS = 150  # a cut from more rows is long, slow to make and seldom deep
_TABLEAU_WORK = 40_000  # products a round


class CutRounds:
    def __init__(self, tree: Tree, model_rows: Sequence[int], reporter: Reporter) -> None:
        self._tree, self._reporter = tree, reporter
        self._model_rows = frozenset(model_rows)
        self._failures: Counter[int] = Counter()
        self._round = 0
        self._pool: list[tuple[str, Cut]] = []  # the shortest candidates of earlier rounds

    def cuts_in(self, numbers: Sequence[int]) -> list[int]:
        return [number for number in numbers if number not in self._model_rows]

    def empty_pool(self) -> None:
        """Forget the candidates, which may hold columns that have been fixed since."""
        self._pool = []

    def add_cuts(
        self, relaxation: Relaxation, point: Sequence[Bound], fractional: Sequence[int]
    ) -> bool:
        """Replace the relaxation's loose cuts with new ones. Say whether any were found."""
        system = self._tree.system
        self._round += 1
        rows = [number for number in relaxation.numbers if number in self._model_rows]
        nonzeros = sum([len(system.rows[number].columns) for number in rows])
        # Where the model's own rows are long, cuts as long as they are cost little more.
        longest = max(150 + len(point) // 8, min(600, nonzeros // max(1, len(rows)) * 2))
        separator = Separator(system, rows, point, longest)
        found = [*self._candidates(separator, relaxation, rows, fractional), *self._pool]
        found = list({cut.row: (kind, cut) for kind, cut in found}.values())
        found.sort(key=lambda entry: len(entry[1].row.columns))
        sizes = list(accumulate([len(cut.row.columns) for _, cut in found]))
        self._pool = found[: bisect(sizes, _POOL_NONZEROS)]
        candidates = [(separator.efficacy(cut), kind, cut) for kind, cut in found]
        # Every node pays for each non-zero, so a long cut has to be deeper than a short one.
        candidates.sort(key=lambda entry: entry[0] / (30 + len(entry[2].row.columns)), reverse=True)
        chosen: list[tuple[dict[int, int], int]] = []
        numbers: list[int] = []
        room = 500 + nonzeros // 2
        for efficacy, kind, cut in candidates:
            if len(numbers) == _MOST_CUTS or room < 0:
                break
            if efficacy >= _LEAST_EFFICACY and _is_novel(cut.row, chosen):
                room -= len(cut.row.columns)
                numbers.append(derive(self._tree, cut))
                self._reporter.cut(cut.row, kind, point)
        if numbers:
            relaxation.remove_rows(self.cuts_in(relaxation.loose_rows()))
            relaxation.add_rows(numbers)
        return bool(numbers)

    def _candidates(
        self,
        separator: Separator,
        relaxation: Relaxation,
        rows: Sequence[int],
        fractional: Sequence[int],
    ) -> Iterator[tuple[str, Cut]]:
        checkpoint, lengths = self._reporter.run.checkpoint, self._tree.system.lengths
        for number in separator.rows_near(fractional, rows):
            # A row that has given nothing f times running is tried every 2^f rounds.
            if (self._round + number) % (1 << self._failures[number]) == 0 or self._round == 1:
                found = list(separator.rounded(number, checkpoint))
                self._failures[number] = 0 if found else min(3, self._failures[number] + 1)
                yield from found
        for clique in clique_cuts(self._tree.system, rows, separator.point):
            yield "clique", clique
        central = sorted(fractional, key=lambda j: abs(2 * (separator.point[j] % UNIT) - UNIT))
        work = 0
        tableau = relaxation.tableau_rows(central[:_MOST_TABLEAU_ROWS], _MOST_TABLEAU_WEIGHTS)
        for column, weights in sorted(tableau, key=lambda entry: len(entry[1])):
            checkpoint()
            cut = separator.gomory(weights, column)
            if cut is not None:
                yield "gomory", cut
            work += sum(map(lengths.__getitem__, weights))
            if work > _TABLEAU_WORK:
                break


def _is_novel(row: Row, chosen: list[tuple[dict[int, int], int]]) -> bool:
    """Add the row and its squared norm to `chosen`, unless a cosine with one is over 0.9."""
    terms = dict(zip(row.columns, row.coefficients))
    norm = sum([a * a for a in row.coefficients])
    for other, other_norm in chosen:
        product = sum([terms[j] * other[j] for j in terms.keys() & other.keys()])
        if product > 0 and 100 * product * product > 81 * norm * other_norm:
            return False
    chosen.append((terms, norm))
    return True
