"""The clause prover agrees with brute force, its proofs check, and it heeds the limits."""

import itertools
import signal
import sys
import threading
from collections import Counter

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.checker.integer import check_proof
from exactlp.errors import InvalidCertificate
from exactlp.mip.clauses import cadical, clause_prover
from exactlp.mip.parameters import Parameters, Shares
from exactlp.proof import Clause, Define, Forget, Image
from exactlp.run import LimitReached, Run
from tests.clause_proofs import Best, proven, random_bounded_program
from tests.integer_programs import dense, enumerate_answer, solve_with
from tests.lps import make_problem
from tests.symmetric_programs import (
    best_answer,
    binary_problem,
    line_cover,
    pigeonhole,
    ramsey,
    symmetric_program,
)


def kinds(proof):
    return Counter(map(type, proof.steps))


def ordered_colouring(edges, colours):
    """Least colours, where colour c + 1 may be used only if colour c is."""
    vertices = 1 + max(map(max, edges))
    n = (vertices + 1) * colours
    x = [range((v + 1) * colours, (v + 2) * colours) for v in range(vertices)]
    rows = [(1, dense(dict.fromkeys(own, 1), n), 1) for own in x]
    for (u, v), c in itertools.product(edges, range(colours)):
        rows.append((None, dense({x[u][c]: 1, x[v][c]: 1, c: -1}, n), 0))
    rows += [(0, dense({c: 1, c + 1: -1}, n), None) for c in range(colours - 1)]
    costs = dense(dict.fromkeys(range(colours), 1), n)
    return make_problem(costs, rows, [(0, 1)] * n, integer=range(n))


def test_general_integers_and_weights_agree_with_enumeration():
    seen = Counter()
    for seed in range(150):
        problem = random_bounded_program(seed)
        value, proof = proven(clause_prover, problem, symmetry=False)
        assert value == enumerate_answer(problem)[1], seed
        seen[value is None, Define in kinds(proof)] += 1
    assert len(seen) == 4


@pytest.mark.parametrize("spoilt", [False, True])
def test_symmetric_and_nearly_symmetric_models_agree_with_enumeration(spoilt):
    images = 0
    for seed in range(60):
        problem, _ = symmetric_program(seed, 7, spoilt=spoilt)
        value, proof = proven(clause_prover, problem, cube_conflicts=0)
        assert value == best_answer(problem)[1], seed
        images += kinds(proof)[Image]
    assert images or spoilt


@pytest.mark.parametrize(
    ("problem", "value"), [(pigeonhole(11), None), (ramsey(3, 4, 9), None), (line_cover(3), 18)]
)
def test_symmetry_keeps_the_proof_short(problem, value):
    found, proof = proven(clause_prover, problem, symmetry=True)
    assert found == value
    assert kinds(proof)[Image]
    assert len(proof.steps) < 10_000


def test_colours_are_alike_once_it_is_fixed_which_are_used():
    clique = list(itertools.combinations(range(8), 2))
    value, proof = proven(clause_prover, ordered_colouring(clique, 9), symmetry=True)
    assert value == 8
    assert kinds(proof)[Image]


def test_a_long_proof_forgets_and_no_row_may_be_loosened(monkeypatch):
    monkeypatch.setattr(cadical, "_CHUNK", 5000)
    problem = pigeonhole(6)
    _, proof = proven(clause_prover, problem, symmetry=False)
    assert kinds(proof).keys() >= {Clause, Forget}
    assert Image not in kinds(proof)
    looser = [None if side is None else side - 1 for side in problem.row_lower]
    with pytest.raises(InvalidCertificate):
        check_proof(problem.replace(row_lower=tuple(looser)), proof, None)


def test_only_the_definitions_that_the_proof_uses_are_written():
    unused = (10, [0, 0] + [1] * 30, 15)
    clauses = [(1 - (a < 0) - (b < 0), [a, b] + [0] * 30, None) for a in (1, -1) for b in (1, -1)]
    _, proof = proven(clause_prover, binary_problem([0] * 32, [unused, *clauses]), symmetry=False)
    assert Define not in kinds(proof)


def test_a_cutoff_from_elsewhere_is_what_gets_proven():
    problem = line_cover(2)
    assert proven(clause_prover, problem, mpq(9, 2), symmetry=True)[0] == mpq(9, 2)
    assert proven(clause_prover, problem, mpq(11, 2), symmetry=True)[0] == 5


def test_bounds_may_come_from_rows():
    problem = make_problem([-3, -4], [(None, [2, 3], 13)], integer=(0, 1))
    assert proven(clause_prover, problem, symmetry=False)[0] == -19


@pytest.mark.parametrize(
    "problem",
    [
        make_problem([1, 1], [(1, [1, 1], 1)], [(0, 1)] * 2, integer=(0,)),
        make_problem([1, 1], [(1, [1, -1], 1)], integer=(0, 1)),
        make_problem([1, 1], [(1, [1, -1], 1)], [(0, 10**400)] * 2, integer=(0, 1)),
        binary_problem([0] * 40, [(None, [10**9 + k * k for k in range(40)], 2 * 10**10)]),
    ],
    ids=["continuous", "unbounded", "wide", "heavy"],
)
def test_a_model_without_a_small_encoding_is_declined(problem):
    assert clause_prover(problem, Best(problem), Run(), Parameters()) is None


def hard_prover(run, **options):
    problem = pigeonhole(14)
    return clause_prover(problem, Best(problem), run, Parameters(symmetry=False, **options))


def test_turns_are_short_and_repeat():
    first, second = hard_prover(Run()), hard_prover(Run())
    assert not first.advance(100_000) and not second.advance(100_000)
    assert 100_000 <= first.work == second.work < 300_000


def test_a_time_limit_stops_it_in_any_thread_and_signals_are_left_alone():
    handler, stopped = signal.getsignal(signal.SIGINT), []

    def work():
        with pytest.raises(LimitReached) as limit:
            hard_prover(Run(time_limit=0.2)).advance(10**12)
        stopped.append(limit.value.reason)

    work()
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    assert len(stopped) == 2
    assert signal.getsignal(signal.SIGINT) is handler


def test_it_gives_up_before_its_proof_outgrows_memory():
    prover = hard_prover(Run(), sat_trace_bytes=100_000)
    assert not prover.advance(10**12)
    assert prover.has_given_up


def test_it_gives_up_without_python_sat(monkeypatch):
    monkeypatch.setitem(sys.modules, "pysolvers", None)
    prover = hard_prover(Run())
    assert not prover.advance(10**12)
    assert prover.has_given_up


def test_solve_takes_its_proof_and_the_option_switches_it_off(recheck):
    problem = ramsey(3, 3, 6)
    result = solve_with(problem, head_start=1, sat_percent=Shares(*[10**6] * 5))
    assert Clause in kinds(result.certificate.outcome.proof)
    recheck(result)
    plain = exactlp.solve(problem, symmetry=False, clauses=False)
    assert plain.certificate.outcome.proof.version == 1


def test_solving_goes_on_without_python_sat(monkeypatch):
    monkeypatch.setitem(sys.modules, "pysolvers", None)
    assert solve_with(ramsey(3, 3, 6), head_start=1).status == "infeasible"


def difference_basis(length):
    """The fewest marks that measure every distance. A pair counts only if both its marks do."""
    pairs = list(itertools.combinations(range(length + 1), 2))
    n, places = length + 1 + len(pairs), dict(zip(pairs, itertools.count(length + 1)))
    rows = [(None, dense({y: 1, mark: -1}, n), 0) for pair, y in places.items() for mark in pair]
    for d in range(1, length + 1):
        rows.append((1, dense({y: 1 for (a, b), y in places.items() if b - a == d}, n), None))
    costs = dense(dict.fromkeys(range(length + 1), 1), n)
    return make_problem(costs, rows, [(0, 1)] * n, integer=range(n))


@pytest.mark.parametrize(
    ("problem", "has_cases", "optimum"),
    [
        (ordered_colouring([(k, (k + 1) % 5) for k in range(5)], 4), True, 3),
        (difference_basis(13), False, 6),
    ],
)
def test_costly_columns_make_cases_only_if_those_are_few(problem, has_cases, optimum):
    best = Best(problem)
    prover = clause_prover(problem, best, Run(), Parameters())
    assert prover.advance(10**7)
    assert (prover.has_cases, best.cutoff) == (has_cases, optimum)
