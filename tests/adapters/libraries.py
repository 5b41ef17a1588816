"""Build one of our problems in each modelling library, and solve it with that library's solver."""

import importlib.util
import math
import random
from fractions import Fraction
from typing import Any, NamedTuple

import pytest

from exactlp import Model
from exactlp.problem import Sense


class Plain(NamedTuple):
    """A problem in floats. A missing limit is `None`."""

    maximize: bool
    costs: list
    constant: float
    columns: list  # each (name, lower, upper, integer)
    rows: list  # each (name, [(j, a)], lower, upper), with one side or two equal ones

    @classmethod
    def of(cls, model):
        p = model.to_problem()

        def limits(values):
            return [None if value is None else float(value) for value in values]

        lines = [[(j, float(a)) for j, a in zip(*row)] for row in p.rows]
        return cls(
            p.sense is Sense.MAXIMIZE,
            limits(p.costs),
            float(p.constant),
            list(zip(p.column_names, limits(p.column_lower), limits(p.column_upper), p.integer)),
            list(zip(p.row_names, lines, limits(p.row_lower), limits(p.row_upper))),
        )

    def goal(self, x):
        return sum(c * v for c, v in zip(self.costs, x)) + self.constant

    def relations(self, x):
        for name, line, lower, upper in self.rows:
            body = sum(a * x[j] for j, a in line)
            if lower == upper:
                yield name, body == lower
            else:
                yield name, body <= upper if lower is None else body >= lower


def closed(lower, upper):
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


class Library:
    """`model`, its variables `x` and its `rows`. `solve` sets the arguments of an `audit`."""

    package: str
    report: Any = None

    def __init__(self, plain):
        self.plain = plain
        self.build(plain)

    @property
    def audited(self):
        return (self.model,) if self.report is None else (self.model, self.report)


class Pulp(Library):
    package = "pulp"

    def build(self, plain):
        import pulp

        self.model = m = pulp.LpProblem("m", -1 if plain.maximize else 1)
        make = getattr(m, "add_variable", pulp.LpVariable)
        self.x = [make(n, l, u, "Integer" if i else "Continuous") for n, l, u, i in plain.columns]
        m += plain.goal(self.x)
        for name, relation in plain.relations(self.x):
            m += relation, name
        rows = m.constraints
        self.rows = list(rows() if callable(rows) else rows.values())

    def solve(self):
        import pulp

        status = self.model.solve(pulp.HiGHS(msg=False, gapRel=0))
        if hasattr(status, "has_solution"):  # PuLP 4
            self.report, status = status, status.status
        return [v.varValue for v in self.x] if status == 1 else None


class Highspy(Library):
    package = "highspy"

    def build(self, plain):
        import highspy

        self.model = m = highspy.Highs()
        m.silent()
        m.setOptionValue("mip_rel_gap", 0)
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        self.x = [m.addVariable(*closed(l, u), 0, kinds[i], n) for n, l, u, i in plain.columns]
        self.rows = [m.addConstr(relation, name) for name, relation in plain.relations(self.x)]
        senses = highspy.ObjSense.kMinimize, highspy.ObjSense.kMaximize
        m.setObjective(plain.goal(self.x), senses[plain.maximize])

    def solve(self):
        self.model.run()
        is_optimal = self.model.getModelStatus().name == "kOptimal"
        return list(self.model.getSolution().col_value) if is_optimal else None


class Pyomo(Library):
    package = "pyomo"

    def build(self, plain):
        import pyomo.environ as pe

        self.model = m = pe.ConcreteModel()
        self.x, self.rows = [], []
        for name, lower, upper, integer in plain.columns:
            self.x.append(
                pe.Var(bounds=(lower, upper), domain=pe.Integers if integer else pe.Reals)
            )
            m.add_component(name, self.x[-1])
        for name, relation in plain.relations(self.x):
            self.rows.append(pe.Constraint(expr=relation))
            m.add_component(name, self.rows[-1])
        m.goal = pe.Objective(expr=plain.goal(self.x), sense=-1 if plain.maximize else 1)

    def solve(self):
        import pyomo.environ as pe

        solver = pe.SolverFactory("appsi_highs")
        self.report = solver.solve(self.model, load_solutions=False, options={"mip_rel_gap": 0})
        if not pe.check_optimal_termination(self.report):
            return None
        self.model.solutions.load_from(self.report)
        return [v.value for v in self.x]


class Cvxpy(Library):
    package = "cvxpy"

    def build(self, plain):
        import cvxpy as cp

        self.x = [
            cp.Variable(name=name, integer=integer, bounds=list(closed(lower, upper)))
            for name, lower, upper, integer in plain.columns
        ]
        self.rows = [relation.set_label(name) for name, relation in plain.relations(self.x)]
        sense = cp.Maximize if plain.maximize else cp.Minimize
        self.model = cp.Problem(sense(plain.goal(self.x)), self.rows)

    def solve(self):
        """An LP goes to CVXPY's own choice, an interior-point method."""
        if self.model.is_mixed_integer():
            self.model.solve("HIGHS", mip_rel_gap=0)
        else:
            self.model.solve("CLARABEL")
        return [float(v.value) for v in self.x] if self.model.status == "optimal" else None


class Gurobi(Library):
    package = "gurobipy"

    def build(self, plain):
        import gurobipy as gp

        self.model = m = gp.Model(env=gp.Env(params={"OutputFlag": 0, "MIPGap": 0, "Threads": 1}))
        self.x = [m.addVar(*closed(l, u), 0, "CI"[i], n) for n, l, u, i in plain.columns]
        self.rows = [m.addConstr(relation, name) for name, relation in plain.relations(self.x)]
        m.setObjective(plain.goal(self.x), -1 if plain.maximize else 1)

    def solve(self):
        self.model.optimize()
        return [v.X for v in self.x] if self.model.Status == 2 else None


class Pywraplp(Library):
    package = "ortools"

    def build(self, plain):
        from ortools.linear_solver import pywraplp

        has_integers = any(column[3] for column in plain.columns)
        self.model = m = pywraplp.Solver.CreateSolver("SCIP" if has_integers else "GLOP")
        self.x = [m.Var(*closed(l, u), i, n) for n, l, u, i in plain.columns]
        self.rows = [m.Add(relation, name) for name, relation in plain.relations(self.x)]
        (m.Maximize if plain.maximize else m.Minimize)(plain.goal(self.x))

    def solve(self):
        from ortools.linear_solver import pywraplp

        parameters = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
        return None if self.model.Solve(parameters) else [v.solution_value() for v in self.x]


class MathOpt(Library):
    package = "ortools"

    def build(self, plain):
        from ortools.math_opt.python import mathopt

        self.model = m = mathopt.Model()
        self.x = [
            m.add_variable(lb=closed(l, u)[0], ub=closed(l, u)[1], is_integer=i, name=n)
            for n, l, u, i in plain.columns
        ]
        self.rows = [m.add_linear_constraint(r, name=name) for name, r in plain.relations(self.x)]
        m.set_objective(plain.goal(self.x), is_maximize=plain.maximize)

    def solve(self):
        from ortools.math_opt.python import mathopt

        has_integers = any(column[3] for column in self.plain.columns)
        solver = mathopt.SolverType.GSCIP if has_integers else mathopt.SolverType.GLOP
        self.report = mathopt.solve(self.model, solver)
        is_optimal = self.report.termination.reason.name == "OPTIMAL"
        return self.report.variable_values(self.x) if is_optimal else None


class Scip(Library):
    package = "pyscipopt"

    def build(self, plain):
        import pyscipopt

        self.model = m = pyscipopt.Model()
        m.hideOutput()
        self.x = [m.addVar(n, "CI"[i], l, u) for n, l, u, i in plain.columns]
        self.rows = [m.addCons(relation, name) for name, relation in plain.relations(self.x)]
        m.setObjective(plain.goal(self.x), "maximize" if plain.maximize else "minimize")

    def solve(self):
        m = self.model
        m.optimize()
        return [m.getVal(v) for v in self.x] if m.getStatus() == "optimal" else None


class PythonMip(Library):
    package = "mip"

    def build(self, plain):
        import mip

        self.model = m = mip.Model(solver_name="CBC")
        m.verbose, m.max_mip_gap, m.threads = 0, 0, 1
        self.x = [m.add_var(n, *closed(l, u), var_type="CI"[i]) for n, l, u, i in plain.columns]
        self.rows = [m.add_constr(relation, name) for name, relation in plain.relations(self.x)]
        m.objective = (mip.maximize if plain.maximize else mip.minimize)(plain.goal(self.x))

    def solve(self):
        return [v.x for v in self.x] if self.model.optimize().name == "OPTIMAL" else None


class Cobra(Library):
    """A column is a reaction, and a row a metabolite whose balance has other limits."""

    package = "cobra"

    def build(self, plain):
        import cobra

        self.model = m = cobra.Model("m")
        m.solver = "glpk"
        self.x = [cobra.Reaction(n, "", "", *closed(l, u)) for n, l, u, _ in plain.columns]
        self.rows = [cobra.Metabolite(row[0]) for row in plain.rows]
        m.add_metabolites(self.rows)
        m.add_reactions(self.x)
        for metabolite, (_, line, lower, upper) in zip(self.rows, plain.rows):
            for j, a in line:
                self.x[j].add_metabolites({metabolite: a})
            balance = metabolite.constraint
            balance.lb = None
            balance.ub, balance.lb = upper, lower
        for reaction, (name, _, _, integer) in zip(self.x, plain.columns):
            if integer:
                whole = m.problem.Variable(f"{name}_whole", type="integer")
                m.add_cons_vars(m.problem.Constraint(reaction.flux_expression - whole, lb=0, ub=0))
        goal = plain.goal([reaction.flux_expression for reaction in self.x])
        m.objective = m.problem.Objective(goal, direction="max" if plain.maximize else "min")

    def solve(self):
        self.model.slim_optimize()
        return [v.flux for v in self.x] if self.model.solver.status == "optimal" else None


LIBRARIES = [Pulp, Highspy, Pyomo, Cvxpy, Gurobi, Pywraplp, MathOpt, Scip, PythonMip, Cobra]


def needs(package):
    """Return the marks of a test of this package, without importing it."""
    is_missing = importlib.util.find_spec(package) is None
    marks = [pytest.mark.skipif(is_missing, reason=f"{package} is in the extra 'adapters'")]
    return marks + [pytest.mark.alone] * (package == "mip")


def cases(libraries):
    return [pytest.param(kind, id=kind.__name__, marks=needs(kind.package)) for kind in libraries]


def random_model(seed):
    """Half have integer columns. Most are built around a feasible point, and a few are not."""
    rng, model = random.Random(seed), Model()

    def number(size):
        return Fraction(rng.choice((-1, 1)) * rng.randint(1, size * 100), 100)

    x, point = [], []
    for j in range(rng.randint(3, 10)):
        integer, lower = seed % 2 == 1 and rng.random() < 0.6, rng.choice((0, 0, -5, -40))
        upper = lower + rng.randint(1, 60)
        x.append(model.add_variable(f"v{j}", lower=lower, upper=upper, integer=integer))
        point.append(rng.randint(lower, upper) if integer else lower + Fraction(upper - lower, 4))
    for i in range(rng.randint(2, 8)):
        line = {j: number(rng.choice((1, 10, 100))) for j in rng.sample(range(len(x)), 3)}
        body, level = (sum(a * v[j] for j, a in line.items()) for v in (x, point))
        slack = abs(number(20)) if seed % 10 < 8 else number(300)
        has_continuous = not all(x[j].integer for j in line)
        relations = [body <= level + slack, body >= level - slack]
        model.add_constraint(rng.choice(relations + [body == level] * has_continuous), f"k{i}")
    goal = sum(number(10) * v for v in x) + number(50)
    rng.choice((model.minimize, model.maximize))(goal)
    return model


def spoilt(plain, values, rng):
    """Yield answers that are wrong by a thousandth: in the value, a bound, and integrality."""
    j = rng.randrange(len(values))
    change = 1e-3 * max(1, abs(plain.goal(values))) / plain.costs[j]
    yield [*values[:j], values[j] + rng.choice((-1, 1)) * change, *values[j + 1 :]]
    upper = plain.columns[j][2]
    yield [*values[:j], upper + 1e-3 * max(1, abs(upper)), *values[j + 1 :]]
    for j in [j for j, column in enumerate(plain.columns) if column[3]][:1]:
        yield [*values[:j], values[j] + 1e-3, *values[j + 1 :]]


def with_values(built, values):
    """Return an answer by the library's own variables, which not every library can hash."""

    class ByVariable:
        def items(self):
            pairs = list(zip(built.x, values))
            if isinstance(built, Cobra):
                columns = zip(built.plain.columns, values)
                pairs += [(f"{column[0]}_whole", value) for column, value in columns if column[3]]
            return pairs

    return ByVariable()
