"""Keep your floating-point solver, and let a test prove its answers. pytest runs this file too."""

from scipy.optimize import linprog

import exactlp


def blend(impurity, tonnes):
    """Return a model and SciPy's answer: the most additive that a large batch can take."""
    model = exactlp.Model("blend")
    additive, bulk = model.add_variable("additive"), model.add_variable("bulk")
    model.add_constraint(additive + impurity * bulk <= 5, name="purity")
    model.add_constraint(bulk >= tonnes, name="order")
    model.minimize(-additive)
    return model, linprog([-1, 0], A_ub=[[1, impurity], [0, -1]], b_ub=[5, -tonnes])


def test_the_solver_is_right_on_an_ordinary_batch():
    report = exactlp.audit(*blend(impurity=0.004, tonnes=1000))
    assert report, str(report)


if __name__ == "__main__":
    test_the_solver_is_right_on_an_ordinary_batch()
    print("In other units, the same assertion fails with this report:\n")
    print(exactlp.audit(*blend(impurity=4e-10, tonnes=10**10)))
