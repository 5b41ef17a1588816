"""The switches and the main tuning constants of the integer search. None can change an answer.

Budgets count work, never seconds, so that a run repeats on any machine. A tick is about a
microsecond. `benchmarks/techniques.py` measures what each switch gains.

The limits of a number format, and small budgets inside one routine, stand in their own modules.
"""

from __future__ import annotations

from dataclasses import dataclass

from exactlp.run import Run


@dataclass(frozen=True)
class Shares:
    """A contestant's work, as a percentage of branch and cut's, for each kind of integer model.

    A row counts if its coefficients have one size. Then it has a small encoding as clauses.
    """

    no_costs: int  # rows that count, and no objective: an LP has little to say about such a model
    weighted_rows: int  # other rows, and no objective
    few_costs: int  # rows that count, and equal costs on a few columns, as in a colouring
    counts: int  # rows that count, and equal costs on many columns, as in a code or a covering
    other: int


@dataclass(frozen=True, kw_only=True)
class Parameters:
    # Switches.
    floats: bool = True  # whether any float or outside solver may be used
    presolve: bool = True
    parity: bool = True
    propagation: bool = True
    reduced_cost_fixing: bool = True
    strong_branching: bool = True
    restarts: bool = True
    cuts: bool = True
    gomory_cuts: bool = True
    mir_cuts: bool = True
    cover_cuts: bool = True
    clique_cuts: bool = True
    implied_bound_cuts: bool = True
    zero_half_cuts: bool = True
    clique_merging: bool = True
    local_search: bool = True
    invariant_points: bool = True
    tree_cuts: bool = True
    sub_mips: bool = True
    lattice: bool = True
    symmetry: bool = True
    part_bounds: bool = True
    clauses: bool = True
    linearisation: bool = True  # rows that logical constraints imply, such as big-M ones
    benders_cuts: bool = True
    switched_row_cuts: bool = True
    knapsacks: bool = True

    # Turns.
    head_start: int = 20_000  # ticks of branch and cut before any other prover is looked at
    setup_ticks: int = 8  # for each non-zero, to build a SAT solver's or a local search's model
    first_turn: int = 50  # nodes of the plain tree; each later turn is twice as long
    tiny_nonzeros: int = 60  # up to here a few exact nodes cost less than loading HiGHS and NumPy
    tiny_work: int = 100_000  # ticks for those nodes
    cheap_nonzeros: int = 200  # here an exact node costs about two guided ones
    cost_bits: int = 44  # a longer cost leaves a double too few bits to compare sums of them
    young_tree: int = 1000  # nodes
    early_restart_percent: int = 25  # of the columns must have been fixed, to restart a young tree
    late_restart_percent: int = 50

    # Node LPs.
    integer_tolerance: float = 1e-6  # a guess this near to an integer counts as one
    # A column with one bound has its cost moved by this much, so that rounded duals still leave it
    # a reduced cost of the sign that its bound can absorb.
    cost_shift: float = 2.0**-29
    dual_tolerance: float = 1e-10  # below the shift, or HiGHS would overlook it
    solves_per_failure: int = 20  # the shift is given up if it fails more often than this
    brief_solve_nonzeros: int = 100_000  # a larger LP may take too long to leave Ctrl-C waiting
    pricing_trial: int = 10  # nodes, after which Devex takes over if they average less than
    rows_per_pivot: int = 15  # one pivot for this many rows
    tie: int = 10**7  # an estimate within one part in this many of the incumbent may be a tie
    close_tie: int = 10**10  # the same for a point's own value, which is sharper

    # Propagation.
    parity_rows: int = 1000  # equations; eliminating modulo 2 is quadratic in them
    changes_per_column: int = 6  # in one call, so that it ends
    short_row: int = 3  # such a row passes on continuous bounds at every node, as in s <= t + 99y
    row_patience: int = 40  # a row that found nothing f times running sits out f·length/this turns

    # Branching and node selection.
    first_strong_branches: int = 600  # columns
    most_strong_branches: int = 12  # at one node
    lookahead: int = 6  # strong branches in a row that may fail to find a better column
    strong_branch_pivots: int = 40
    measurements_per_reliability: int = 200
    least_reliability: int = 3
    most_reliability: int = 8
    dive_gap_percent: int = 75  # a dive goes on while it has used less than this of the gap
    backtracks: int = 10  # about this many use up a dive's length

    # Cuts.
    exact_cut_rounds: int = 4
    float_cut_rounds: int = 25
    restart_cut_rounds: int = 5
    stalled_rounds: int = 3  # in a row, each gaining under 2% of all rounds' gain
    cuts_per_round: int = 400
    cuts_per_node: int = 10
    shallow_cut: int = 10_000  # a cut must move the point by one part in this many
    tree_cut_percent: int = 15  # of the work may go to cuts below the root
    cut_bits: int = 22  # of a coefficient; longer ones slow HiGHS and the checker
    pool_nonzeros: int = 10_000
    gomory_length: int = 40  # non-zeros; dense ones slow every later LP, and are rounded in vain
    gomory_rounds: int = 8  # after these, their coefficients are long and they gain little
    tableau_rows: int = 40
    tableau_weights: int = 60  # a cut from more rows is long, slow to make and seldom deep
    tableau_work: int = 40_000  # products a round
    aggregated_rows: int = 5  # added to a row, to remove its continuous columns
    rounded_again: int = 30  # non-zeros of a cut that may be rounded or added up like a row
    rounding_work: int = 25_000  # ticks a round, for working roundings out exactly
    probing_work: int = 25_000  # ticks a round
    cuts_per_probe: int = 5
    divisors: int = 6  # tried for one rounding
    flips: int = 6  # columns that are also tried from their other bound
    clique_starts: int = 100
    clique_members: int = 100
    clique_row: int = 100  # a clique's proof cites a row once for each member, so long ones cost
    merging_work: int = 100  # ticks for each row that clique merging might replace

    # Symmetry.
    quick_look_nonzeros: int = 3000  # a larger model waits for its look, unless it is combinatorial
    work_before_look: int = 80  # ticks for each non-zero; the look takes about 4
    python_nonzeros: int = 2000  # a larger model will need NumPy for its relaxation anyway
    python_rounds: int = 4  # of colour refinement without NumPy, which show that most have none
    group_work: int = 1_000_000  # ticks for the model's group
    stabiliser_work: int = 200_000
    kept_stabilisers: int = 256
    large_group: int = 24  # from this order on, symmetry may be pervasive
    long_orbit: int = 9  # columns, on average; shorter orbits do not overrule the pseudocosts
    pervasive_percent: int = 50  # of all work may go to stabilisers, if they do
    slight_percent: int = 5  # and otherwise
    trivial_groups: int = 2  # in a row on a path; a set's stabiliser can grow again as the set does
    cuts_with_images: int = 20  # the best of each round are tried
    cut_images: int = 40  # a cut with more gets none
    part_images: int = 2  # for each column; a set of columns with more is too irregular for a part
    part_splits: int = 4  # and so is one whose own group has this many times as many orbits
    part_levels: int = 3  # the largest parts, whose bounds become cuts
    part_nonzeros: int = 12_000  # of those cuts
    part_walk: int = 150  # ticks of local search for each column of a part

    # Local search.
    local_search_percent: Shares = Shares(200, 20, 100, 100, 0)  # while it finds better points
    local_search_patience: int = 30  # ticks in vain, for each non-zero, that halve that share
    first_walk: int = 1  # ticks for each non-zero, before symmetry is looked for
    walk_sample: int = 60  # candidates that one choice looks at
    tenure: int = 3  # a variable rests for up to this many steps after a flip
    sideways: float = 0.3  # the chance to try a flip that changes nothing, at a local minimum
    group_pool: int = 8  # elements that are multiplied with each other to draw random ones
    subgroup_draws: int = 30  # at most, for each subgroup that is tried
    least_invariant_group: int = 4  # a smaller one has few subgroups to try
    invariant_walk: int = 300  # ticks for each variable of a model that a subgroup has shrunk

    # Sub-MIPs.
    first_sub_mip: int = 30_000  # ticks of the tree before the first, besides a share of the root's
    first_combinatorial_sub_mip: int = 5_000_000  # on a model that suits local search
    root_percent: int = 30
    sub_mip_spacing: int = 4  # each later one waits until the work has grown by this factor
    core_columns: int = 50  # are freed by reduced cost, besides as many as have moved
    sub_mip_nodes: int = 50
    sub_mip_polls: int = 30  # times, at least, that HiGHS may ask whether to go on
    watched_nodes: int = 400  # whose points set a sub-MIP's ranges; later ones are only sampled

    # Logical constraints.
    largest_big_m: int = 10**5  # over a row's largest coefficient; doubles would let more leak
    set_row_members: int = 1000  # the proof of a set's row is quadratic in its members
    indicator_cut_rounds: int = 50  # at the root
    indicator_cut_percent: int = 30  # of the work, below the root
    most_indicator_cuts: int = 2000  # they stay in the LP

    # Lattices. A reduction is cubic in the columns, and cannot be interrupted.
    wide_column: int = 1000  # one with more values is not worth enumerating
    small_lattice_model: int = 30  # columns
    few_lattice_columns: int = 15
    lattice_columns: int = 70
    lattice_real_columns: int = 60
    lattice_rows: int = 200
    hermite_entries: int = 40_000
    hermite_effort: int = 6 * 10**7  # rank times entries times bits: half a second of FLINT
    hard_coefficient: int = 30  # an equation with one this large may defeat plain branching
    lattice_gap_bits: int = 4000  # between the tiers of weights, shared among the columns
    lattice_effort: int = 2 * 10**10  # 1 to 15 seconds of FLINT
    corners_per_turn: int = 10

    # The SAT solver. Its work is a percentage of branch and cut's, by the kind of objective.
    sat_percent: Shares = Shares(800, 100, 500, 70, 1)
    sat_clauses: int = 500_000  # of an encoding; each takes about 400 bytes
    sat_column_values: int = 1000  # each value takes a variable
    first_sat_slice: int = 100  # conflicts
    sat_slice: int = 40_000  # ticks between two looks at the clock
    sat_trace_bytes: int = 160 << 20  # the proof then takes about five times as much memory
    cube_conflicts: int = 300  # before a cube is split; they cost about as much as a stabiliser
    cube_candidates: int = 30  # orbits that are probed for one split
    case_columns: int = 100  # with costs, whose settings may each get a solver of their own
    cases_per_column: int = 4  # at most; columns in a fixed order have about one

    # Knapsacks.
    knapsack_percent: int = 1000  # where it applies, it is far quicker than a tree
    knapsack_items: int = 50_000
    knapsack_states: int = 150_000  # at one stage of the search for a packing
    knapsack_terms: int = 3_000_000  # in a proof's definitions; the checker keeps 150 bytes of each

    # A search in pieces.
    shared_work: int = 1_800_000  # ticks, about a second, before workers or a checkpoint take over
    settling: int = 20  # times as many, while the tree may yet be replaced by a far better one
    tree_bytes: int = 350 << 20  # past this, even a lone process goes on in pieces
    least_task: int = 50_000  # ticks; handing one over costs a few thousand
    most_task: int = 4_000_000  # a kill loses up to twice as much for each worker
    task_rounds: int = 30  # a task is this part of a worker's work so far, so none idles for long
    task_subtrees: int = 16  # in one task, since many turn out small
    small_subtree: int = 8  # one that seems this many times smaller than a task is finished first
    stale_rows: int = 20_000  # that a worker may keep of its earlier subtrees
    cube_percent: int = 50  # a SAT solver with at least this share is run on cubes
    cube_ticks: int = 3_000_000  # before a cube is split, and all that was learnt in it is lost
    cube_depth: int = 3  # of such a split

    # The proof. Its work is counted in the checker's products.
    trimmed_work: int = 200_000  # up to here it is worth finding the bounds that no step uses
    leaves_to_shorten_rows: int = 8
    products_per_ms: int = 6000  # of writing and checking a proof, on the slow side
    grace_ms: int = 300  # past a limit, for checking the top of the tree
    checking_percent: int = 10  # of a time limit, at most, is kept for checking a bound

    def task_ticks(self, work: int, workers: int, waiting: int) -> int:
        """Return a task's budget. It is small while too few subtrees wait for the workers."""
        ticks = min(self.most_task, work // (self.task_rounds * workers))
        return max(self.least_task, ticks if waiting >= workers else ticks // self.task_rounds)

    def affordable_work(self, seconds: float) -> float:
        """Return how much of a proof can be checked in this time, plus the grace."""
        return (1000 * max(0, seconds) + self.grace_ms) * self.products_per_ms

    def is_time_to_check(self, run: Run, work: int) -> bool:
        """Say whether the rest of a time limit is needed to check this much of a proof."""
        is_late = 100 * run.seconds_left < self.checking_percent * run.seconds
        return is_late and work > self.affordable_work(run.seconds_left)


# Branch and bound as a course states it.
TEXTBOOK = Parameters(
    floats=False,
    presolve=False,
    linearisation=False,
    clique_merging=False,
    parity=False,
    propagation=False,
    reduced_cost_fixing=False,
    strong_branching=False,
    restarts=False,
    cuts=False,
    lattice=False,
    symmetry=False,
    clauses=False,
)
