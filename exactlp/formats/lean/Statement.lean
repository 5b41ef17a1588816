/-! ## What is claimed

To trust the last theorem, read these definitions and the model below them. Lean checks the rest. -/
namespace ExactLP

/-- A value for each column, by its number. -/
abbrev Point := Nat → Rat
/-- A linear form, as pairs of a coefficient and a column. -/
abbrev Terms := List (Rat × Nat)

def eval (x : Point) : Terms → Rat
  | [] => 0
  | (a, j) :: rest => a * x j + eval x rest
def sum (columns : List Nat) : Terms := columns.map (1, ·)
def IsInteger (v : Rat) : Prop := ∃ k : Int, v = k

/-- A row, or a column's bounds: `lower ≤ terms ≤ upper`, where `none` is no limit. -/
structure Limit where
  lower : Option Rat
  terms : Terms
  upper : Option Rat

def Limit.Holds (l : Limit) (x : Point) : Prop :=
  (∀ b ∈ l.lower, b ≤ eval x l.terms) ∧ (∀ b ∈ l.upper, eval x l.terms ≤ b)

def atLeast (b : Rat) (t : Terms) : Limit := ⟨some b, t, none⟩
def atMost (b : Rat) (t : Terms) : Limit := ⟨none, t, some b⟩
def between (a b : Rat) (t : Terms) : Limit := ⟨some a, t, some b⟩
def exactly (b : Rat) (t : Terms) : Limit := between b b t
def free (t : Terms) : Limit := ⟨none, t, none⟩

/-- A logical constraint is a list of pairs of limits. At least one of each pair holds. -/
abbrev Logic := List (Limit × Limit)

/-- If the binary column `z` has this value, the row holds. -/
def indicator (z : Nat) (value : Rat) (row : Limit) : Logic := [(exactly (1 - value) [(1, z)], row)]
def semicontinuous (j : Nat) (range : Limit) : Logic := [(exactly 0 [(1, j)], range)]
/-- A special ordered set: of two columns that are `width` or more places apart, one is 0. -/
def sos (width : Nat) : List Nat → Logic
  | [] => []
  | j :: rest =>
    (rest.drop (width - 1)).map (fun k => (exactly 0 [(1, j)], exactly 0 [(1, k)])) ++ sos width rest

structure Model where
  maximize : Bool
  costs : Terms
  constant : Rat
  limits : List Limit
  integers : List Nat
  logic : List Logic

namespace Model
variable (p : Model)

def Feasible (x : Point) : Prop :=
  (∀ l ∈ p.limits, l.Holds x) ∧ (∀ j ∈ p.integers, IsInteger (x j)) ∧
    ∀ pair ∈ p.logic.flatten, pair.1.Holds x ∨ pair.2.Holds x
def value (x : Point) : Rat := eval x p.costs + p.constant
def Beats (x : Point) (z : Rat) : Prop := if p.maximize then z < p.value x else p.value x < z

def Attains (z : Rat) : Prop := ∃ x, p.Feasible x ∧ p.value x = z
def HasBound (z : Rat) : Prop := ∀ x, p.Feasible x → ¬ p.Beats x z
def HasOptimum (z : Rat) : Prop := p.Attains z ∧ p.HasBound z
def Infeasible : Prop := ∀ x, ¬ p.Feasible x
def Unbounded : Prop := ∀ z, ∃ x, p.Feasible x ∧ p.Beats x z
/-- The optimum is `z`, and the list holds the values of `integers` at the optimal points, once each. -/
def HasSolutions (z : Rat) (list : List (List Rat)) : Prop :=
  p.HasBound z ∧ list ≠ [] ∧ list.Nodup ∧
    ∀ entry, entry ∈ list ↔ ∃ x, p.Feasible x ∧ p.value x = z ∧ p.integers.map x = entry

end Model
end ExactLP
