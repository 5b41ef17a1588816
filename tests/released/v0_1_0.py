"""What release 0.1.0 made public. Nothing may be taken off these lists."""

SIGNATURES = {
    "exactlp:Model": "name='', *, floats='decimal'",
    "exactlp:Model.add_cluster": "self, name, variables",
    "exactlp:Model.add_constraint": "self, constraint, name=None",
    "exactlp:Model.add_constraints": "self, constraints, name=None",
    "exactlp:Model.add_variable": ("self, name=None, lower=0, upper=None, integer=False"),
    "exactlp:Model.add_variables": ("self, name, *keys, lower=0, upper=None, integer=False"),
    "exactlp:Model.copy": "self",
    "exactlp:Model.from_problem": "problem, *, floats='decimal'",
    "exactlp:Model.maximize": "self, objective",
    "exactlp:Model.minimize": "self, objective",
    "exactlp:Model.remove_constraint": "self, row",
    "exactlp:Model.to_problem": "self",
    "exactlp:ReadLimits": (
        "*, digits=1000000, exponent=100000, line=268435456, size=1073741824, "
        "stream=68719476736, nesting=100, count=1000000000"
    ),
    "exactlp:ReadLimits.refusal": "self, limit",
    "exactlp:audit": (
        "model, *solutions, tolerance=None, time_limit=None, floats='decimal', limits=..., "
        "progress=None"
    ),
    "exactlp:between": "lower, expression, upper",
    "exactlp:check": "model, certificate=None, *, limits=...",
    "exactlp:conflict": ("model, *, method='auto', time_limit=None, progress=None"),
    "exactlp:explain": ("model, method='simplex', *, steps=None, observer=None, **keywords"),
    "exactlp:format_rational": "value",
    "exactlp:linprog": (
        "c, A_ub=None, b_ub=None, A_eq=None, b_eq=None, bounds=(0, None), method='auto', "
        "callback=None, options=None, x0=None, integrality=None, *, floats='decimal'"
    ),
    "exactlp:milp": (
        "c, *, integrality=None, bounds=None, constraints=None, options=None, floats='decimal'"
    ),
    "exactlp:read": ("path, *, format=None, literal=False, limits=..."),
    "exactlp:read_certificate": "path, *, limits=...",
    "exactlp:sensitivity": ("model, *, method='auto', relax=False, time_limit=None, progress=None"),
    "exactlp:solve": (
        "model, method='auto', *, pricing=None, basis=None, relax=False, time_limit=None, "
        "node_limit=None, seed=0, observer=None, progress=None, **options"
    ),
    "exactlp:write": ("model, path, *, format=None, integer_rows=False"),
    "exactlp:write_certificate": "result, path",
    "exactlp.batch:solve_batch": (
        "models, output, *, jobs=None, scheduler=None, time_limit=None, progress=None, "
        "format=None, literal=False, limits=..., **options"
    ),
    "exactlp.batch:audit_batch": (
        "models, solutions, output, *, tolerance='1e-6', jobs=None, scheduler=None, "
        "time_limit=None, progress=None, format=None, literal=False, limits=..."
    ),
    "exactlp.bits:report": "model, result=None, *, time_limit=None",
    "exactlp.bits:bounds": "model, *, coarse=False",
    "exactlp.bits:encoding_length": "model",
    "exactlp.bits:size": "number",
    "exactlp.oracles:solve": ("model, oracle, *, max_entry=None, time_limit=None, observer=None"),
    "exactlp.oracles:spanning_tree": ("graph, weight='weight', formulation='edmonds'"),
    "exactlp.oracles:perfect_matching": "graph, weight='weight'",
    "exactlp.cones:solve": (
        "rows, *, rescale=True, shortcut=True, accelerate=False, max_steps=10000000, "
        "time_limit=None, seed=0, observer=None, floats='decimal'"
    ),
    "exactlp.halfplanes:intersect": "halfplanes, *, floats='decimal'",
    "exactlp.interop.sympy:lpmin": "f, constr=(), *, floats='decimal', **options",
    "exactlp.interop.sympy:lpmax": "f, constr=(), *, floats='decimal', **options",
    "exactlp.interop.sympy:prove": ("claim, given=(), *, floats='decimal', **options"),
    "exactlp.interop.pulp:ExactSolver": (
        "mip=True, msg=False, timeLimit=None, *, floats='decimal', **options"
    ),
    "exactlp.interop.pulp:ExactSolver.value": "self, expression",
    "exactlp.interop.pulp:to_model": "problem, *, floats='decimal'",
    "exactlp.interop.pulp:to_problem": "problem, *, floats='decimal'",
    "exactlp.interop.highs:to_model": "highs, *, floats='decimal'",
    "exactlp.interop.highs:to_problem": "highs, *, floats='decimal'",
}

ATTRIBUTES = {
    "exactlp:Certificate": "column_names relaxed row_names status",
    "exactlp:ExactLPError": "",
    "exactlp:ExactLPWarning": "",
    "exactlp:FormatError": "",
    "exactlp:IncompleteCertificate": "",
    "exactlp:InputError": "",
    "exactlp:InvalidCertificate": "",
    "exactlp:Model": (
        "add_cluster add_constraint add_constraints add_variable add_variables constraints "
        "copy floats from_problem maximize minimize name objective remove_constraint sense "
        "to_problem variables"
    ),
    "exactlp:NotAvailable": "",
    "exactlp:Problem": "column_names name row_names sense",
    "exactlp:ReadLimits": ("count digits exponent line nesting refusal size stream"),
    "exactlp:Result": (
        "activities basis bound certificate duals farkas method objective problem ray reason "
        "reduced_costs statistics status values"
    ),
    "exactlp:Status": "INFEASIBLE OPTIMAL UNBOUNDED UNKNOWN",
    "exactlp.batch:Batch": "",
    "exactlp.batch:Entry": ("certificate message name objective resumed seconds status verdict"),
    "exactlp.bits:Report": (
        "actual coarse encoding_length inequalities relaxed sharp status to_json variables"
    ),
    "exactlp.bits:Bounds": (
        "cuts dual epsilon exact_cuts longest minor optimum_epsilon precision radius vertex "
        "volume_floor volume_floor_bits"
    ),
    "exactlp.oracles:Formulation": "max_entry model oracle solve variables",
    "exactlp.oracles:Oracle": "",
    "exactlp.oracles:OracleResult": (
        "activities basis bound certificate duals farkas method note objective problem ray "
        "reason reduced_costs statistics status values"
    ),
    "exactlp.cones:ConeResult": "point reason statistics status witness",
    "exactlp.halfplanes:Region": "edges kind points rays witness",
    "exactlp.halfplanes:Kind": (
        "EMPTY HALF_PLANE LINE PLANE POINT POLYGON RAY SEGMENT STRIP UNBOUNDED"
    ),
    "exactlp.interop.sympy:Optimum": "result",
    "exactlp.interop.sympy:Derivation": (
        "certificate claim counterexample holds multipliers result slack vacuous"
    ),
    "exactlp.interop.pulp:ExactSolver": "certificate result value",
    "exactlp.events.simplex:Tableau": "phase_reduced_costs reduced_costs rows",
    "exactlp.events.simplex:Snapshot": (
        "basic bits compute_tableau infeasibility objective places tableau values"
    ),
    "exactlp.events.simplex:Started": "clusters method problem rule",
    "exactlp.events.simplex:PhaseStarted": "goal phase snapshot",
    "exactlp.events.simplex:Priced": "chosen clusters examined",
    "exactlp.events.simplex:Pivot": (
        "after before degenerate entering flipped iteration leaving phase row step"
    ),
    "exactlp.events.simplex:Cycled": "period",
    "exactlp.events.simplex:Finished": "snapshot status variable",
    "exactlp.events.ellipsoid:Ellipsoid": "bits centre matrix squared_volume",
    "exactlp.events.ellipsoid:Started": (
        "bit_bound cut_bound ellipsoid epsilon inner_radius is_final precision radius search "
        "stage subsystem"
    ),
    "exactlp.events.ellipsoid:Cut": ("depth ellipsoid halfspace is_objective number search"),
    "exactlp.events.ellipsoid:Recovered": "centre rows search vertex",
    "exactlp.events.ellipsoid:Stopped": "cuts reason search",
    "exactlp.events.seidel:HalfSpace": "coefficients is_row is_upper name side",
    "exactlp.events.seidel:Optimum": "directions objective point tight",
    "exactlp.events.seidel:DirectionTest": "bounding goal ray",
    "exactlp.events.seidel:Start": "optimum",
    "exactlp.events.seidel:Insertion": "halfspace number optimum violated",
    "exactlp.events.seidel:Scan": "tested violated",
    "exactlp.events.perceptron:Started": (
        "bit_bound bits centre epsilon names normals scale search subsystem"
    ),
    "exactlp.events.perceptron:Step": "number phase point row search x",
    "exactlp.events.perceptron:Rescaled": (
        "bit_bound bits direction normals round search steps transform"
    ),
    "exactlp.events.perceptron:Found": "point rounds search steps x",
    "exactlp.events.integer:Inequality": "coefficients relation value",
    "exactlp.events.integer:SearchStarted": "directions feasibility_only resumed",
    "exactlp.events.integer:BoundTightened": "cause inequality node",
    "exactlp.events.integer:CutAdded": "inequality kind point",
    "exactlp.events.integer:NodeSolved": "exact node objective point",
    "exactlp.events.integer:Branched": "children inequalities node",
    "exactlp.events.integer:NodeClosed": "cause node",
    "exactlp.events.integer:IncumbentFound": "objective point source",
}

FLAGS = {
    "solve": (
        "--certificate= --conflict --help --json --literal --method= --model-format= "
        "--node-limit= --option= --pricing= --read-limit= --relax --seed= --sensitivity "
        "--time-limit= -h"
    ),
    "check": ("--help --literal --model-format= --read-limit= -h"),
    "audit": (
        "--certificate= --help --json --literal --model-format= --read-limit= --time-limit= "
        "--tolerance= -h"
    ),
    "explain": (
        "--bits --help --json --literal --method= --model-format= --node-limit= --option= "
        "--output= --pricing= --read-limit= --relax --seed= --steps= --time-limit= -h"
    ),
    "convert": ("--help --integer-rows --literal --model-format= --read-limit= --to= -h"),
    "batch": (
        "--help --jobs= --literal --method= --model-format= --node-limit= --option= --output="
        " --pricing= --read-limit= --relax --scheduler= --seed= --solutions= --time-limit= "
        "--tolerance= -h"
    ),
}

OPTIONS = {
    ("linear", "auto"): "basis",
    ("linear", "simplex"): "anti_cycling basis clusters pricing ties",
    ("linear", "dual-simplex"): "anti_cycling basis clusters pricing ties",
    ("linear", "ellipsoid"): (
        "blow_up bounds centre cuts eliminate epsilon max_bits precision radius round_matrix rule"
    ),
    ("linear", "seidel"): "order sampling",
    ("linear", "perceptron"): "accelerate max_steps rescale shortcut",
    ("integer", "auto"): "cuts lattice start suggestions",
    ("integer", "simplex"): "cuts lattice pricing start",
    ("integer", "dual-simplex"): "cuts lattice pricing start",
}
