"""Each numbered identity of proofs/, checked symbolically. A test's name ends in its label."""

import pkgutil
import re
from math import prod
from pathlib import Path

import pytest
from sympy import Matrix, Rational, cancel, diff, expand, expand_log, log, sqrt, symbols

PAGES = sorted((Path(__file__).parents[2] / "proofs").glob("*.md"))
n, r = symbols("n r", positive=True)
alpha, k = symbols("alpha k")


def matrix(letter, rows, columns=1):
    return Matrix(rows, columns, symbols(f"{letter}:{rows * columns}"))


def is_zero(expression):
    entries = expression if isinstance(expression, Matrix) else [expression]
    return all(cancel(entry) == 0 for entry in entries)


def with_row(M, i, row):
    return Matrix.vstack(M[:i, :], row, M[i + 1 :, :])


def test_every_label_has_a_test_and_every_test_a_label():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    labels = re.findall(r"\\text\{\(([A-Z]\d)\)\}\$\$$", text, re.MULTILINE)
    tested = [name[-2:].upper() for name in globals() if re.fullmatch(r"test_.*_[a-z]\d", name)]
    assert sorted(labels) == sorted(tested)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_functions_that_a_page_names_exist(page):
    names = re.findall(r"`(exactlp\.[\w.]+)`", page.read_text(encoding="utf-8"))
    assert names or page.name == "README.md"
    for name in names:
        assert pkgutil.resolve_name(name) is not None


def test_the_gap_is_a_sum_of_products_c1():
    A, c, x, t = matrix("a", 2, 3), matrix("c", 3), matrix("x", 3), matrix("t", 3)
    y, s = matrix("y", 2), matrix("s", 2)
    d = c - A.T * y
    assert is_zero(c.dot(x) - (y.dot(s) + d.dot(t)) - y.dot(A * x - s) - d.dot(x - t))


def test_a_form_is_linear_along_a_ray_c2():
    a, x, ray = matrix("a", 3), matrix("x", 3), matrix("d", 3)
    assert is_zero(a.dot(x + k * ray) - a.dot(x) - k * a.dot(ray))


def test_closing_with_a_goal_i1():
    a, p, x = matrix("a", 3), matrix("p", 3), matrix("x", 3)
    g, b, most = symbols("g b most")
    e = a - g * p
    assert is_zero(g * (p.dot(x) - k) - (a.dot(x) - b) - (most - e.dot(x)) - (b - g * k - most))


def test_orthogonal_rows_give_the_determinant_b1():
    M = matrix("m", 2, 2)
    first, second = M.row(0), M.row(1)
    q = second - first * first.dot(second) / first.dot(first)
    assert is_zero(M.det() ** 2 - first.dot(first) * q.dot(q))
    assert is_zero(second.dot(second) - q.dot(q) - (second - q).dot(second - q))


def test_cramers_rule_b2():
    M, b = matrix("m", 3, 3), matrix("b", 3)
    numerators = Matrix([with_row(M.T, j, b.T).det() for j in range(3)])
    assert is_zero(M * numerators - M.det() * b)


def test_the_volume_of_a_simplex_b3():
    P, D = matrix("p", 3, 2), matrix("D", 3)
    v = [P.row(i) / D[i] for i in range(3)]
    edges = Matrix.vstack(v[1] - v[0], v[2] - v[0])
    assert is_zero(edges.det(method="berkowitz") - D.row_join(P).det() / prod(D))


def test_values_and_tableau_entries_b4():
    G, beta, g = matrix("G", 3, 3), matrix("b", 3), matrix("g", 1, 3)
    bordered = G.row_join(beta).col_join(g.row_join(Matrix([0])))
    rates = g * G.adjugate()  # gG⁻¹, times det G
    assert is_zero(rates.dot(beta) + bordered.det(method="berkowitz"))
    assert is_zero(rates - Matrix([[with_row(G, i, g).det() for i in range(3)]]))


def recovery():
    """Return A_S, b_S, δ, and the points x̂ and x′."""
    A, b, delta = matrix("a", 2, 2), matrix("b", 2), matrix("e", 2)
    inverse = A.adjugate() / A.det()
    return A, b, delta, inverse * b, inverse * (b + delta)


def test_a_violation_times_a_minor_is_whole_and_small_r1():
    A, b, delta, vertex, last = recovery()
    row, side, D = matrix("w", 1, 2), symbols("beta"), A.det()
    minors = Matrix([with_row(A, i, row).det() for i in range(2)])
    violation = D * (row.dot(vertex) - side)
    assert is_zero(violation - (minors.dot(b) - D * side))
    assert is_zero(violation - (D * (row.dot(last) - side) - minors.dot(delta)))


def test_what_recovery_loses_r2():
    A, _, delta, vertex, last = recovery()
    mu = matrix("u", 2)
    c = A.T * mu
    assert is_zero(c.dot(vertex) - c.dot(last) + mu.dot(delta))


def test_the_gap_between_two_values_r3():
    p, q, D, E = symbols("p q D E")
    assert is_zero(p / D - q / E - (p * E - q * D) / (D * E))


TAU, LAMBDA = (1 + n * alpha) / (n + 1), n * (1 - alpha) / (n + 1)
MU_SQUARED = n**2 * (1 - alpha**2) / (n**2 - 1)
ZETA = 1 + 1 / (16 * n**2)


def test_the_new_ellipsoid_holds_the_kept_part_e1():
    u = symbols("u")
    K = 2 * (n + 1) * (1 + n * alpha) / (n**2 * (1 - alpha) ** 2 * (1 + alpha))
    excess = (u + TAU) ** 2 / LAMBDA**2 + (1 - u**2) / MU_SQUARED - 1
    assert is_zero(excess - K * (u + 1) * (u + alpha))


def test_the_update_of_the_matrix_e2():
    J, g = matrix("j", 2, 2), matrix("g", 2)
    lam, mu = symbols("lambda mu")
    s, h = g.dot(g), J * g
    scaled = s * mu * J + (lam - mu) * h * g.T  # the new J, times s
    expected = s * s * mu**2 * J * J.T + s * (lam**2 - mu**2) * h * h.T
    assert (scaled * scaled.T - expected).expand().is_zero_matrix
    assert expand(scaled.det(method="berkowitz") - s * s * lam * mu * J.det()) == 0


def test_the_volume_ratio_e3():
    x, below, above = symbols("x below above", positive=True)  # 1 - x and 1 + x
    assert is_zero(LAMBDA.subs({alpha: 0, n: 1 / x}) - 1 / (1 + x))
    assert is_zero(MU_SQUARED.subs({alpha: 0, n: 1 / x}) - 1 / ((1 - x) * (1 + x)))
    logarithm = expand_log(log(1 / above) + (1 / x - 1) / 2 * log(1 / (below * above)))
    f = (1 + x) * log(1 + x) + (1 - x) * log(1 - x)
    assert expand(logarithm.subs({below: 1 - x, above: 1 + x}) + f / (2 * x)) == 0
    assert (f.subs(x, 0), diff(f, x).subs(x, 0)) == (0, 0)
    assert is_zero(diff(f, x, 2) - 2 / (1 - x**2))


def test_the_blow_up_covers_the_rounding_e4():
    assert is_zero(3 * n * r / (48 * n**3) - (ZETA - 1) * r)


def test_a_rounded_cut_still_shrinks_e5():
    blow_up, rounding = n * n * (ZETA - 1), n * n * (5 * n / 4) * r / (48 * n**3) / r
    assert (cancel(blow_up), rounding) == (Rational(1, 16), Rational(5, 192))
    total = -Rational(1, 2) + blow_up + n**2 / 2**31 + rounding  # it grows with n
    assert total.subs(n, 18_000) <= -Rational(1, 4)


def test_the_stretch_of_one_cut_e6():
    # n² times the logarithm is at most 1/16 + n²/(2(n² - 1)) + n²/2³², which is convex in n².
    stretch = ZETA * sqrt(MU_SQUARED.subs(alpha, 0)) + Rational(1, 2**32)
    above = Rational(1, 16) + n**2 / (2 * (n**2 - 1)) + n**2 / 2**32
    for size in (2, 18_000):
        assert (n**2 * log(stretch)).subs(n, size) <= above.subs(n, size) <= Rational(73, 100)
    assert Rational(73, 100) * 4 < 3


def test_the_precision_covers_the_errors_of_an_attempt_p0():
    u, root, more = 1 / (2**24 * n**4), sqrt(n), Rational("1.001")
    delta, eta = 3 * root * u, 51 * n * root * u
    for left, right in [
        (16 * n**2 * delta, Rational(1, 2**18)),
        (47 * n * root * eta, Rational("0.001")),
        (96 * n * root * eta + Rational("3.06") * delta + 2 * u**2, 5200 * n**3 * u),
        (5200 * n**3 * u, Rational("0.0004") / n),
        (
            (u + eta + more * delta + 2 * root * u) * root / Rational("0.68"),
            (Rational(1, 31) - more / 32) / n,
        ),
        (
            (48 * n * root + 384 * 67 * n**3 + 1) * delta + 384 * n**2 * root * u**2 + root * u,
            Rational("0.005") / root,
        ),
    ]:
        ratio = expand(left / right)
        powers = [term.as_coeff_exponent(n) for term in ratio.as_ordered_terms()]
        assert all(factor > 0 and exponent <= 0 for factor, exponent in powers)
        assert ratio.subs(n, 2) < 1


def test_a_rescaled_row_and_centre_p1():
    t, w, along = symbols("t w along")  # ā·x̄, z·x̄ and ā·z
    gram = Matrix([[1, along, t], [along, 1, w], [t, w, 1]])  # of ā, z and x̄
    row, centre = Matrix([1, 0, t]), Matrix([0, 1, (r - w) / 2])
    f = 3 * w**2 / 8 - r * w / 4 - r**2 / 8
    assert is_zero(row.dot(gram * centre) - (along + t * r))
    assert is_zero(row.dot(gram * row) - (1 + 3 * t**2))
    assert is_zero(centre.dot(gram * centre) - (1 - 2 * f))


def test_a_bad_rescaling_loses_little_p2():
    w = symbols("w")
    f = 3 * w**2 / 8 - r * w / 4 - r**2 / 8
    assert is_zero(f + r**2 / 6 - Rational(3, 8) * (w - r / 3) ** 2)


def test_the_losses_of_a_round_p3():
    tau = 1 / (31 * n)
    terms = [tau / (1 - tau), 3 * tau**2 / 2, 1 / (54 * n**2), 5 * n / (2**24 * n**4)]
    assert all(cancel(diff(n * term, n)).subs(n, 2 + r).factor().is_negative for term in terms)
    assert (n * sum(terms)).subs(n, 2) <= Rational(45, 1000)


def test_the_tail_of_the_gains_p4():
    spread = Rational(28, 100)
    assert is_zero(spread / (4 * n) - Rational(45, 1000) / n - 1 / (40 * n))
    assert cancel(2 * (k / (80 * n)) ** 2 / (spread**2 * k) / (k / (256 * n**2))) >= 1
