"""What release 0.2.0 added to the public surface. Nothing may be taken off these lists."""

SIGNATURES = {
    "exactlp:Model.add_indicator": "self, z, constraint, value=1, name=None",
    "exactlp:Model.add_sos": ("self, variables, type=1, weights=None, name=None"),
    "exactlp:Model.add_variable": (
        "self, name=None, lower=0, upper=None, integer=False, *, binary=False, semicontinuous=False"
    ),
    "exactlp:Model.add_variables": (
        "self, name, *keys, lower=0, upper=None, integer=False, binary=False, semicontinuous=False"
    ),
    "exactlp:Tableau": "model, *, style='tableau', relax=False",
    "exactlp:Tableau.describe_ratios": "self, entering",
    "exactlp:Tableau.latex": "self",
    "exactlp:Tableau.pivot": "self, entering=None, leaving=None",
    "exactlp:Tableau.ratios": "self, entering",
    "exactlp:audit": (
        "model, *solutions, status=None, tolerance=None, gap=None, data_tolerance=None, "
        "time_limit=None, floats='decimal', limits=..., progress=None"
    ),
    "exactlp:check": ("model, certificate=None, *, bound=None, limits=..., jobs=1"),
    "exactlp:compare_bits": (
        "model, methods=('simplex', 'ellipsoid', 'perceptron'), *, time_limit=None, **keywords"
    ),
    "exactlp:derivation": ("model, *, method='auto', time_limit=None, progress=None"),
    "exactlp:dual": "model, *, relax=False",
    "exactlp:explain": (
        "model, method='simplex', *, steps=None, style='tableau', observer=None, **keywords"
    ),
    "exactlp:repair": (
        "model, *, weights=None, method='auto', time_limit=None, progress=None, floats='decimal'"
    ),
    "exactlp:sensitivity": (
        "model, *, method='auto', relax=False, time_limit=None, progress=None, columns=None, "
        "rows=None"
    ),
    "exactlp:solutions": ("model, method='auto', *, limit=10000, **keywords"),
    "exactlp:solve": (
        "model, method='auto', *, pricing=None, basis=None, relax=False, time_limit=None, "
        "node_limit=None, seed=0, observer=None, progress=None, floats='decimal', bound=None,"
        " lazy=None, jobs=1, scheduler=None, checkpoint=None, **options"
    ),
    "exactlp:write": ("model, path, *, format=None, integer_rows=False, constant_column=False"),
    "exactlp:write_certificate": ("result, path, *, model=None, bound=None, time_limit=None"),
    "exactlp.gallery:contents": "",
    "exactlp.gallery:load": "name",
    "exactlp.interop:to_model": "model, *, floats='decimal'",
    "exactlp.interop:to_problem": "model, *, floats='decimal'",
    "exactlp:Result.beats": "self, value",
}

ATTRIBUTES = {
    "exactlp:IncompleteList": "",
    "exactlp:Model": "add_indicator add_sos indicators sets",
    "exactlp:Result": "beats",
    "exactlp:Tableau": (
        "basic bit_bound bits broken candidates certificate describe_ratios feasible hint "
        "latex objective pivot ratios reduced_costs result rows status values"
    ),
    "exactlp.oracles:OracleResult": "beats",
    "exactlp.interop.pyomo:PyomoSolver": (
        "available certificate license_is_valid name result solve version warm_start_capable"
    ),
    "exactlp.events.simplex:Started": "artificials textbook",
}

FLAGS = {
    "solve": (
        "--all --bound= --checkpoint= --derivation --jobs= --range-column= --range-row= "
        "--repair --scheduler= --solution-limit= --weight="
    ),
    "check": "--bound= --certificate= --jobs=",
    "audit": "--data-tolerance= --gap= --status=",
    "explain": "--compare= --interactive --proof --style=",
    "convert": "--constant-column --dual --relax",
    "gallery": "--help -h",
}

OPTIONS = {
    ("linear", "simplex"): "textbook",
    ("linear", "dual-simplex"): "textbook",
    ("linear", "ellipsoid"): "textbook",
    ("linear", "seidel"): "textbook",
    ("linear", "perceptron"): "textbook",
    ("integer", "auto"): "clauses symmetry textbook",
    ("integer", "simplex"): "textbook",
    ("integer", "dual-simplex"): "textbook",
}
