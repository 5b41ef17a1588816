"""Read VIPR 1.0 and 1.1 as a stream: the statement at once, then one step at a time.

Every word's role follows from its position and from the counts before it, so a name is never
taken for syntax. Nothing is allocated for a count until its items have been read.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.numbers import Numbers
from exactlp.matrix import Sparse, sparse
from exactlp.problem import Sense
from exactlp.text import clipped
from exactlp.vipr import LETTERS, RELAXED_COMMENT, Rule, Statement, ViprConstraint, ViprStep

_SENSES = {letter: sense for sense, letter in LETTERS.items()}
_DIRECTIONS = {"min": Sense.MINIMIZE, "max": Sense.MAXIMIZE}
_RULES = {rule.value: rule for rule in Rule if " " not in rule}
_WHOLE = re.compile(r"[+-]?[0-9]{1,30}")
_PLAIN = re.compile(r"-?+[0-9]{1,100}+(/[1-9][0-9]{0,100}+)?+")
_REMEMBERED_WORDS = 2**16
_REMEMBERED_VECTORS = 20_000


def parse_vipr(
    name: str, lines: Iterable[str], limits: ReadLimits = DEFAULT_LIMITS
) -> tuple[Statement, Iterator[ViprStep]]:
    """Read the statement. The steps are read as they are asked for."""
    parser = _ViprParser(_Words(name, lines, limits))
    return parser.statement(), parser.steps()


class _Wholes(dict[str, int]):
    """Counts and indices by their spelling. Any other word raises `KeyError`."""

    def __missing__(self, word: str) -> int:
        if not _WHOLE.fullmatch(word):
            raise KeyError(word)
        if len(self) >= _REMEMBERED_WORDS:
            self.clear()
        value = self[word] = int(word)
        return value


class _Values(dict[str, mpq]):
    """Numbers by their spelling. Short whole ones are `int`, on which sums are quickest."""

    def __init__(self, limits: ReadLimits) -> None:
        self._numbers, self._digits = Numbers(limits), limits.digits

    def __missing__(self, word: str) -> mpq:
        plain = _PLAIN.fullmatch(word)
        if plain is None or len(word) > self._digits:
            self._numbers.clear()  # long numbers are seldom repeated
            return self._numbers[word]
        if len(self) >= _REMEMBERED_WORDS:
            self.clear()
        value = self[word] = mpq(word) if plain[1] else int(word)
        return value


class _Words:
    """A cursor over whitespace-separated words, which knows its line."""

    def __init__(self, name: str, lines: Iterable[str], limits: ReadLimits) -> None:
        self._name, self._lines, self._limits = name, iter(lines), limits
        self._number, self._text = 0, ""
        self._words: list[str] = []
        self._next = 0
        self._wholes, self._values = _Wholes(), _Values(limits)
        self.comments: set[str] = set()

    def error(self, cause: str) -> FormatError:
        """Return an error that points at the last word taken."""
        words = re.finditer(r"\S+", self._text)
        column = next((m.start() for k, m in enumerate(words, 1) if k == self._next), 0)
        return FormatError(self._name, self._number, cause, self._text, column)

    def word(self, what: str) -> str:
        while self._next >= len(self._words):
            text = next(self._lines, None)
            if text is None:
                raise FormatError(self._name, self._number or 1, f"the file ends before {what}")
            self._number, self._text = self._number + 1, text
            self._words, self._next = text.split(), 0
        self._next += 1
        return self._words[self._next - 1]

    def put_back(self) -> None:
        self._next -= 1

    def skip_line(self) -> None:
        self._next = len(self._words)

    def finish(self) -> None:
        """Read to the end, where a damaged archive shows."""
        for _ in self._lines:
            pass

    def unexpected(self, what: str) -> FormatError:
        return self.error(f"expected {what}, not '{clipped(self._words[self._next - 1])}'")

    def expect(self, word: str) -> None:
        if self.word(word) != word:
            raise self.unexpected(f"'{word}'")

    def section(self, keyword: str) -> None:
        while self.word(f"the {keyword} section").startswith("%"):
            if self._text.strip() == RELAXED_COMMENT:
                self.comments.add(RELAXED_COMMENT)
            self.skip_line()
        self.put_back()
        self.expect(keyword)

    def whole(self, what: str) -> int:
        try:
            return self._wholes[self.word(what)]
        except KeyError:
            raise self.unexpected(what) from None

    def count(self, what: str) -> int:
        count = self.whole(what)
        if count < 0:
            raise self.unexpected(what)
        if count > self._limits.count:
            raise self.error(f"{what} is {self._limits.refusal('count')}")
        return count

    def number(self) -> mpq:
        word = self.word("a number")
        try:
            return self._values[word]
        except InputError as error:
            raise self.error(str(error)) from None

    def ahead(self, count: int) -> list[str] | None:
        """Return the next words without taking them, if this line has that many."""
        words = self._words[self._next : self._next + count]
        return words if len(words) == count else None

    def skip(self, count: int) -> None:
        self._next += count

    def pairs_ahead(self, count: int) -> tuple[tuple[int, ...], tuple[mpq, ...]] | None:
        """Convert pairs in bulk without taking them, if all are on this line and well formed."""
        words = self.ahead(2 * count)
        if not words:
            return None
        try:
            indices = tuple(map(self._wholes.__getitem__, words[::2]))
            return indices, tuple(map(self._values.__getitem__, words[1::2]))
        except (KeyError, InputError):
            return None


class _ViprParser:
    def __init__(self, words: _Words) -> None:
        self._words = words
        self._variable_count = 0
        self._objective: Sparse | None = None
        # Steps restate the same few left sides, which are then converted and stored only once.
        self._vectors: dict[str, Sparse] = {}

    def statement(self) -> Statement:
        words = self._words
        words.section("VER")
        if words.word("the version") not in ("1.0", "1.1"):
            raise words.unexpected("VIPR version 1.0 or 1.1")
        words.section("VAR")
        self._variable_count = words.count("the number of variables")
        variables = tuple([words.word("a variable's name") for _ in range(self._variable_count)])
        words.section("INT")
        integers = {self._variable() for _ in range(words.count("the number of integers"))}
        words.section("OBJ")
        sense = _DIRECTIONS.get(words.word("'min' or 'max'"))
        if sense is None:
            raise words.unexpected("'min' or 'max'")
        self._objective = self._vector()
        words.section("CON")
        count = words.count("the number of constraints")
        words.count("the number of bounds")
        constraints = tuple([self._constraint() for _ in range(count)])
        words.section("RTP")
        infeasible, lower, upper = self._claim()
        words.section("SOL")
        count = words.count("the number of solutions")
        points = tuple([(words.word("a solution's name"), self._vector()) for _ in range(count)])
        return Statement(
            variables=variables,
            integers=frozenset(integers),
            sense=sense,
            objective=self._objective,
            constraints=constraints,
            infeasible=infeasible,
            lower=lower,
            upper=upper,
            points=points,
            relaxed=RELAXED_COMMENT in words.comments,
        )

    def steps(self) -> Iterator[ViprStep]:
        words = self._words
        words.section("DER")
        for _ in range(words.count("the number of steps")):
            constraint = self._constraint()
            words.expect("{")
            rule, cited, multipliers = self._reason()
            words.expect("}")
            last_use = words.whole("the step's last use")
            words.skip_line()
            yield ViprStep(constraint, rule, cited, multipliers, last_use)
        words.finish()

    def _claim(self) -> tuple[bool, mpq | None, mpq | None]:
        kind = self._words.word("'range' or 'infeas'")
        if kind == "infeas":
            return True, None, None
        if kind != "range":
            raise self._words.unexpected("'range' or 'infeas'")
        return False, self._end("-inf"), self._end("inf")

    def _end(self, infinity: str) -> mpq | None:
        word = self._words.word("the claimed range")
        if word.lower().removeprefix("+") in (infinity, f"{infinity}inity"):
            return None
        self._words.put_back()
        return self._words.number()

    def _constraint(self) -> ViprConstraint:
        words = self._words
        name = words.word("a constraint's name")
        sense = _SENSES.get(words.word("a constraint's sense"))
        if sense is None:
            raise words.unexpected("the sense 'E', 'L' or 'G'")
        return ViprConstraint(name, sense, words.number(), self._vector())

    def _variable(self) -> int:
        index = self._words.whole("a variable's index")
        if not 0 <= index < self._variable_count:
            raise self._words.error(
                f"there is no variable {index}: the file declares {self._variable_count:,}, "
                "counted from 0"
            )
        return index

    def _vector(self) -> Sparse:
        words = self._words
        if words.word("the number of terms") == "OBJ" and self._objective is not None:
            return self._objective
        words.put_back()
        count = words.count("the number of terms")
        ahead = words.ahead(2 * count)
        if ahead is None:
            return self._terms_one_by_one(count)
        key = " ".join(ahead)
        if key in self._vectors:
            words.skip(2 * count)
        else:
            if len(self._vectors) >= _REMEMBERED_VECTORS:
                self._vectors.clear()
            self._vectors[key] = self._terms(count)
        return self._vectors[key]

    def _terms(self, count: int) -> Sparse:
        pairs = self._words.pairs_ahead(count)
        if (
            pairs is None
            or not 0 <= min(pairs[0]) <= max(pairs[0]) < self._variable_count
            or len(set(pairs[0])) < count
        ):
            return self._terms_one_by_one(count)
        self._words.skip(2 * count)
        indices, values = pairs
        if all(values) and all(map(operator.lt, indices, indices[1:])):
            return pairs
        return sparse(dict(zip(indices, values)))

    def _terms_one_by_one(self, count: int) -> Sparse:
        terms: dict[int, mpq] = {}
        for _ in range(count):
            index = self._variable()
            if index in terms:
                raise self._words.error(f"variable {index} appears twice in one vector")
            terms[index] = self._words.number()
        return sparse(terms)

    def _reason(self) -> tuple[Rule, tuple[int, ...], tuple[mpq, ...]]:
        words = self._words
        rule = _RULES.get(words.word("a reason"))
        if rule is None:
            raise words.unexpected("the reason 'asm', 'lin', 'rnd', 'uns' or 'sol'")
        if rule is Rule.ASSUME or rule is Rule.CUT_OFF:
            return rule, (), ()
        if rule is Rule.UNSPLIT:
            return rule, tuple([self._citation() for _ in range(4)]), ()
        manner = words.word("the number of multipliers")
        if manner == "weak" and rule is Rule.COMBINE:
            self._skip_local_bounds()
            return Rule.WEAK, *self._multipliers()
        if manner == "incomplete" and rule is Rule.COMBINE:
            return Rule.INCOMPLETE, tuple(self._citations_until_brace()), ()
        words.put_back()
        return rule, *self._multipliers()

    def _citation(self) -> int:
        return self._words.whole("a constraint's number")

    def _multipliers(self) -> tuple[tuple[int, ...], tuple[mpq, ...]]:
        count = self._words.count("the number of multipliers")
        if pairs := self._words.pairs_ahead(count):
            self._words.skip(2 * count)
            return pairs
        read = [(self._citation(), self._words.number()) for _ in range(count)]
        return tuple([number for number, _ in read]), tuple([factor for _, factor in read])

    def _skip_local_bounds(self) -> None:
        words = self._words
        words.expect("{")
        for _ in range(words.count("the number of bounds")):
            if words.word("'U' or 'L'") not in ("U", "L"):
                raise words.unexpected("'U' or 'L'")
            self._variable()
            self._citation()
            words.number()
        words.expect("}")

    def _citations_until_brace(self) -> Iterator[int]:
        while self._words.word("'}'") != "}":
            self._words.put_back()
            yield self._citation()
        self._words.put_back()
