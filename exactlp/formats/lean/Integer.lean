/-! ## A refutation's axioms are true of every point that would break the claim -/
namespace ExactLP
noncomputable section

/-- `terms ≥ side`, or `terms ≤ side` if `upper`, has this truth value. -/
structure Inequality where
  terms : Terms
  side : Rat
  upper : Bool
  truth : Bool

def Inequality.Holds (i : Inequality) (x : Point) : Prop :=
  (if i.upper then eval x i.terms ≤ i.side else i.side ≤ eval x i.terms) ↔ i.truth
def Satisfies (x : Point) (clauses : List (List Inequality)) : Prop := ∀ c ∈ clauses, ∃ i ∈ c, i.Holds x

def Limit.sides (l : Limit) : List Inequality :=
  (l.lower.map (⟨l.terms, ·, false, true⟩)).toList ++ (l.upper.map (⟨l.terms, ·, true, true⟩)).toList
def Limit.before (l : Limit) (rest : List (List Inequality)) : List (List Inequality) :=
  let upper := l.upper.rec rest fun b => [⟨l.terms, b, true, true⟩] :: rest
  l.lower.rec upper fun b => [⟨l.terms, b, false, true⟩] :: upper
/-- The model's clauses, and then further ones. -/
def Model.clauses (p : Model) (further : List (List Inequality)) : List (List Inequality) :=
  let pairs := p.logic.flatten.flatMap fun e => e.1.sides.flatMap fun a => e.2.sides.map ([a, ·])
  p.limits.rec (pairs ++ further) fun l _ => l.before

theorem sides_sound {l : Limit} {x} (h : l.Holds x) : ∀ i ∈ l.sides, i.Holds x := by
  simp only [Limit.sides, List.mem_append, Option.mem_toList, Option.map_eq_some_iff]
  rintro i (⟨b, hb, rfl⟩ | ⟨b, hb, rfl⟩)
  · simpa [Inequality.Holds] using h.1 b hb
  · simpa [Inequality.Holds] using h.2 b hb
theorem before_eq (l : Limit) (rest) : l.before rest = l.sides.map ([·]) ++ rest := by
  rcases l with ⟨_ | _, _, _ | _⟩ <;> rfl
theorem Model.clauses_sound {p : Model} {x further} (h : p.Feasible x) (more : Satisfies x further) :
    Satisfies x (p.clauses further) := by
  obtain ⟨limits, -, logic⟩ := h
  simp only [Satisfies, clauses]
  generalize p.limits = list at limits
  induction list with
  | nil =>
    simp only [List.mem_append, List.mem_flatMap, List.mem_map]
    rintro c (⟨e, he, a, ha, b, hb, rfl⟩ | hc)
    · rcases logic e he with first | second
      · exact ⟨a, by simp, sides_sound first a ha⟩
      · exact ⟨b, by simp, sides_sound second b hb⟩
    · exact more c hc
  | cons l rest ih =>
    intro c hc
    dsimp only at hc
    rw [before_eq] at hc
    rcases List.mem_append.mp hc with here | later
    · obtain ⟨i, hi, rfl⟩ := List.mem_map.mp here
      exact ⟨i, by simp, sides_sound (limits l (by simp)) i hi⟩
    · exact ih (fun l hl => limits l (by simp [hl])) c later

/-- The clauses of a point that beats `z`. -/
def Model.beating (p : Model) (z : Rat) := p.clauses [[⟨p.costs, z - p.constant, p.maximize, false⟩]]
/-- The clause that the columns do not have these values. -/
def differs (columns : List Nat) (entry : List Rat) : List Inequality :=
  (columns.zip entry).flatMap fun (j, v) => [⟨[(1, j)], v, false, false⟩, ⟨[(1, j)], v, true, false⟩]
/-- The clauses of a point that is no worse than `z`, and is not in the list. -/
def Model.unlisted (p : Model) (z : Rat) (list : List (List Rat)) :=
  p.clauses ([⟨p.costs, z - p.constant, !p.maximize, true⟩] :: list.map (differs p.integers))

/-- A feasible point of value `z`. -/
def Model.Witness (p : Model) (z : Rat) := { x // p.checkValue z x = true }

/-- The model's column j is a refutation's column j + 1. -/
def lift (x : Point) : Point | 0 => 1 | j + 1 => x j

/-- Add `s` times a term, where `s` is a multiple of its denominator. -/
def Form.push (s : Nat) (a : Rat) (j : Nat) (f : Form) : Form :=
  a.num.rec (fun n => ⟨.cons (Nat.mul n (Nat.div s a.den)) j f.plus, f.minus⟩)
    fun n => ⟨f.plus, .cons (Nat.mul n.succ (Nat.div s a.den)) j f.minus⟩
def divides (s : Nat) (a : Rat) : Bool := Nat.beq (Nat.mod s a.den) 0
def dividesAll (s : Nat) (t : Terms) : Bool := t.rec true fun e _ rest =>
  Bool.rec false rest (divides s e.1)
def formOf (s : Nat) (start : Form) (t : Terms) : Form := t.rec start fun e _ =>
  Form.push s e.1 e.2.succ

theorem push_sound {s a} (h : divides s a = true) (j) (f : Form) (x) :
    (f.push s a j).value x = s * (a * x j) + f.value x := by
  obtain ⟨k, rfl⟩ := Nat.dvd_of_mod_eq_zero (Nat.eq_of_beq_eq_true h)
  have quotient : Nat.div (a.den * k) a.den = k := Nat.mul_div_cancel_left k a.den_pos
  have whole : a * a.den = a.num := by
    have := Rat.div_mul_cancel (a := a.num) (b := a.den) (by simpa using a.den_nz)
    rwa [← Rat.mkRat_eq_div, Rat.mkRat_self] at this
  simp only [Form.push, quotient]
  cases top : a.num <;> simp [top, Form.value, Pairs.total, Int.negSucc_eq, Rat.intCast_natCast] at whole ⊢ <;> grind
theorem formOf_sound {s start} {t : Terms} (h : dividesAll s t = true) (x) :
    (formOf s start t).value (lift x) = s * eval x t + start.value (lift x) := by
  induction t with
  | nil => show start.value _ = _; grind [eval]
  | cons e t ih =>
    replace h : Bool.rec false (dividesAll s t) (divides s e.1) = true := h
    simp at h
    show ((formOf s start t).push s e.1 (e.2 + 1)).value _ = _
    rw [push_sound h.1, ih h.2, lift]; grind [eval]

namespace Refutation
variable (r : Refutation)

/-- Whether literal `l` is the inequality, cleared of denominators. -/
def states (i : Inequality) (l : Nat) : Bool :=
  force (i.terms.rec i.side.den fun e _ rest =>
    Bool.rec (Nat.lcm e.1.den rest) rest (Nat.beq e.1.den 1)) fun s =>
  force (Nat.div l 2) fun a => force (Nat.add (Nat.log2 (r.atom a).norm) 2) fun w =>
    let f := formOf s (Form.push s (-i.side) 0 ⟨.nil, .nil⟩) i.terms
    (Nat.ble 1 s).and' <| (divides s (-i.side)).and' <| (dividesAll s i.terms).and' <|
      (r.isOwn (r.atom a)).and' <| (Nat.beq (Nat.mod l 2) (i.truth.rec 1 0)).and' <|
      (r.atom a).same (i.upper.rec f ⟨f.minus, f.plus⟩) w
def statesClause (clause : List Inequality) : Pairs → Bool :=
  clause.rec (fun _ => true) fun i _ next s => s.rec false fun _ l rest _ =>
    (r.states i l).and' (next rest)
/-- Whether axioms `k` to `stop` are those of the clauses whose bits are set in `chosen`. -/
@[irreducible] def statesFrom (stop : Nat) (clauses : List (List Inequality)) :
    (chosen k : Nat) → Bool :=
  clauses.rec (fun _ => Nat.ble stop) fun c _ next chosen k => force k fun k => (Nat.ble stop k).or' <|
    Bool.rec ((r.statesClause c (r.clause k)).and' (next (Nat.div chosen 2) k.succ))
      (next (Nat.div chosen 2) k) (Nat.beq (Nat.mod chosen 2) 0)
def Stated (clauses : List (List Inequality)) (stop : Nat) : Prop :=
  ∀ x, Satisfies x clauses → ∀ k < stop, r.Meets (r.extend (lift x)) (r.clause k)
def columnMask (columns : List Nat) : Nat := columns.rec 1 fun j _ rest => rest ||| 1 <<< (j + 1)

/-- Clause `last` is empty, and no column counts as integer that the model does not call so. -/
@[irreducible] def refutes (p : Model) (last : Nat) : Bool :=
  Nat.blt 0 r.columns && (r.clause last).mask == 0 &&
    below r.columns fun j => !r.integer j || (columnMask p.integers).testBit j

variable {r}

theorem states_sound {i l x} (h : r.states i l = true) (holds : i.Holds x) :
    r.Holds (r.extend (lift x)) l := by
  simp only [states, force_eq, Bool.and'_eq_and, Bool.and_eq_true, Nat.ble_eq, Nat.beq_eq] at h
  generalize (List.rec _ _ i.terms : Nat) = s at h
  obtain ⟨positive, side, terms, own, truth, same⟩ := h
  have value : (r.atom (l / 2)).value (r.extend (lift x)) = _ :=
    (Form.congr own fun j hj => extend_own (Nat.le_of_ble_eq_true hj)).trans
    (Form.same_sound same (lift x))
  have scaled := formOf_sound (start := Form.push s (-i.side) 0 ⟨.nil, .nil⟩) terms x
  rw [push_sound side] at scaled
  have sign (v : Rat) : 0 ≤ s * v ↔ 0 ≤ v := by
    rw [← Rat.not_lt, ← Rat.not_lt, Rat.mul_neg_iff_of_pos_left (Rat.natCast_pos.mpr positive)]
  have parity : l % 2 = 0 ↔ i.truth := by rw [show l % 2 = _ from truth]; cases i.truth <;> simp
  generalize formOf s _ i.terms = f at *
  simp only [Form.value, Pairs.total, show lift x 0 = 1 from rfl] at scaled
  rw [Holds, value, parity, ← show _ ↔ _ from holds]
  cases i.upper
  · rw [show Form.value _ _ = s * (eval x i.terms - i.side) by simp only [Form.value]; grind, sign]
    simp [← Rat.le_iff_sub_nonneg]
  · rw [show Form.value _ _ = s * (i.side - eval x i.terms) by simp only [Form.value]; grind, sign]
    simp [← Rat.le_iff_sub_nonneg]

theorem statesClause_sound {c s x} (h : r.statesClause c s = true) (holds : ∃ i ∈ c, i.Holds x) :
    r.Meets (r.extend (lift x)) s := by
  induction c generalizing s with
  | nil => simp at holds
  | cons i c ih =>
    cases s with
    | nil => cases h
    | cons a l s =>
      replace h : (r.states i l).and' (r.statesClause c s) = true := h
      simp at h holds
      exact holds.imp (states_sound h.1) (ih h.2)

theorem statesFrom_sound {stop clauses chosen start x}
    (h : r.statesFrom stop clauses chosen start = true)
    (holds : Satisfies x clauses) (k) (low : start ≤ k) (high : k < stop) :
    r.Meets (r.extend (lift x)) (r.clause k) := by
  unfold statesFrom at h
  induction clauses generalizing chosen start with
  | nil => have := Nat.le_of_ble_eq_true h; omega
  | cons c clauses ih =>
    have others : Satisfies x clauses := fun d hd => holds d (by simp [hd])
    dsimp only at h
    rw [force_eq, Bool.or'_eq_or, Bool.or_eq_true, Nat.ble_eq, choose_eq] at h
    replace h := h.resolve_left (by omega)
    split at h
    · exact ih h others low
    · rw [Bool.and'_eq_and, Bool.and_eq_true] at h
      by_cases here : start = k
      · exact here ▸ statesClause_sound h.1 (holds c (by simp))
      · exact ih h.2 others (by omega)

theorem unstated (r : Refutation) {clauses} : r.Stated clauses 0 := fun _ _ _ _ => by omega
theorem Stated.more {clauses start} (h : r.Stated clauses start) (stop chosen)
    (next : r.statesFrom stop clauses chosen start = true) : r.Stated clauses stop :=
  fun x holds k lt => (Nat.lt_or_ge k start).elim (h x holds k) (statesFrom_sound next holds k · lt)

theorem columnMask_sound {columns j} (h : (columnMask columns).testBit (j + 1) = true) :
    j ∈ columns := by
  induction columns with
  | nil => simp [columnMask, Nat.testBit_succ] at h
  | cons k rest ih =>
    replace h : (columnMask rest ||| 1 <<< (k + 1)).testBit (j + 1) = true := h
    rw [Nat.testBit_or, Nat.one_shiftLeft, Nat.testBit_two_pow] at h
    grind

theorem Checked.sound {last further x} {p : Model} (steps : r.Checked (last + 1))
    (stated : r.Stated (p.clauses further) r.axioms) (h : r.refutes p last = true)
    (feasible : p.Feasible x) : ¬ Satisfies x further := by
  intro holds
  unfold refutes at h
  simp only [Bool.and_eq_true, Nat.blt_eq, beq_iff_eq] at h
  obtain ⟨⟨some, empty⟩, integers⟩ := h
  have good : r.Good (r.extend (lift x)) := by
    refine extend_good some rfl (fun j hj whole => ?_) (stated x (Model.clauses_sound feasible holds))
    cases j with
    | zero => exact ⟨1, rfl⟩
    | succ j => exact feasible.2.1 j (columnMask_sound (by simpa [whole] using below_sound integers _ hj))
  exact denied_mask.mp (by simp [empty, Denied])
    (clause_sound some last (fun i a b => steps i a (by omega)) good)

theorem Checked.infeasible (p : Model) (last) (steps : r.Checked (last + 1))
    (stated : r.Stated (p.clauses []) r.axioms) (h : r.refutes p last = true) : p.Infeasible :=
  fun _ feasible => steps.sound stated h feasible (by simp [Satisfies])

theorem Checked.bound (p : Model) (last) {z} (steps : r.Checked (last + 1))
    (stated : r.Stated (p.beating z) r.axioms) (h : r.refutes p last = true) : p.HasBound z := by
  refine fun x feasible beats => steps.sound stated h feasible ?_
  cases sense : p.maximize <;>
    simp [Satisfies, Inequality.Holds, Model.Beats, Model.value, sense] at beats ⊢ <;> grind

theorem differs_sound {columns : List Nat} {x y : Point} (h : columns.map x ≠ columns.map y) :
    ∃ i ∈ differs columns (columns.map y), i.Holds x := by
  induction columns with
  | nil => simp at h
  | cons j rest ih =>
    by_cases same : x j = y j
    · obtain ⟨i, hi, holds⟩ := ih (by grind)
      exact ⟨i, List.mem_append_right _ hi, holds⟩
    · by_cases less : x j < y j
      · exact ⟨⟨[(1, j)], y j, false, false⟩, by simp [differs], by simp [Inequality.Holds, eval]; grind⟩
      · exact ⟨⟨[(1, j)], y j, true, false⟩, by simp [differs], by simp [Inequality.Holds, eval]; grind⟩

/-- Entries differ if their keys ascend, which takes one comparison for each. -/
def key (base : Int) (entry : List Rat) : Int := entry.foldl (fun k v => k * base + v.num) 0
def ascends : List Int → Bool
  | a :: b :: rest => a < b && ascends (b :: rest)
  | _ => true

theorem ascends_sound : ∀ {keys : List Int}, ascends keys = true → keys.Pairwise (· < ·)
  | [], _ | [_], _ => by simp
  | a :: b :: rest, h => by
    simp only [ascends, Bool.and_eq_true, decide_eq_true_eq] at h
    have later := ascends_sound h.2
    refine .cons (fun c member => ?_) later
    rcases List.mem_cons.mp member with rfl | member
    · exact h.1
    · exact Int.lt_trans h.1 ((List.pairwise_cons.mp later).1 c member)

theorem nodup_of_ascends {base} {list : List (List Rat)} (h : ascends (list.map (key base)) = true) :
    list.Nodup :=
  List.Pairwise.imp (S := (· ≠ ·)) (by rintro a _ less rfl; exact Int.lt_irrefl _ less)
    (List.pairwise_map.mp (ascends_sound h))

theorem Checked.solutions (p : Model) (last) {z list} (steps : r.Checked (last + 1))
    (stated : r.Stated (p.unlisted z list) r.axioms) (h : r.refutes p last = true)
    (bound : p.HasBound z)
    (points : List (p.Witness z))
    (listed : (!list.isEmpty && points.map (p.integers.map ·.1) == list) = true)
    (base : Int) (ordered : ascends (list.map (key base)) = true) :
    p.HasSolutions z list := by
  have distinct := nodup_of_ascends ordered
  simp only [Bool.and_eq_true, beq_iff_eq] at listed
  obtain ⟨some, rfl⟩ := listed
  refine ⟨bound, by simpa using some, distinct, fun entry => ⟨fun member => ?_, ?_⟩⟩
  · obtain ⟨x, -, same⟩ := List.mem_map.mp member
    exact ⟨x.1, and_assoc.mp ⟨Model.checkValue_sound x.2, same⟩⟩
  · rintro ⟨x, feasible, value, rfl⟩
    refine Classical.byContradiction fun missing => steps.sound stated h feasible fun c hc => ?_
    rcases List.mem_cons.mp hc with rfl | hc
    · simp [Inequality.Holds, Model.value] at value ⊢; grind
    · obtain ⟨_, member, rfl⟩ := List.mem_map.mp hc
      obtain ⟨y, _, rfl⟩ := List.mem_map.mp member
      exact differs_sound fun same => missing (same ▸ member)

end Refutation

/-! ### How a refutation is written down. Soundness does not depend on it. -/

inductive Table where
  | leaf (data : Nat)
  | node (pivot : Nat) (low high : Table)

def Table.get (t : Table) (k : Nat) : Nat :=
  t.rec id fun pivot _ _ low high => Bool.rec low high (Nat.ble pivot k)

/-- A number holds lists one after another. Each starts with its length and the bits of a pair and
of its index, in 20, 20 and 8 bits. The pairs follow, last first. -/
def field (data start size : Nat) : Nat := Nat.mod (Nat.shiftRight data start) size
def first (data : Nat) : Pairs :=
  let narrow := field data 40 256
  let both := field data 20 1048576
  (Nat.mod data 1048576).rec .nil fun i rest =>
    let pair := Nat.mod (Nat.shiftRight (Nat.shiftRight data 48) (Nat.mul both i)) (Nat.pow 2 both)
    (Nat.mod pair (Nat.pow 2 narrow)).rec (.cons (Nat.shiftRight pair narrow) 0 rest)
      fun j _ => .cons (Nat.shiftRight pair narrow) j.succ rest
def others (data : Nat) : Nat :=
  Nat.shiftRight (Nat.shiftRight data 48) (Nat.mul (Nat.mod data 1048576) (field data 20 1048576))

/-- After a clause come (number, kind), then (width, 0), then the reason's two lists. -/
def reasonOf (data : Nat) : Reason :=
  (first data).rec (.definition 0) fun number kind rest _ =>
    let width := rest.norm
    let a := first (others data)
    let b := first (others (others data))
    bif Nat.beq kind 0 then force number (.chain a)
    else bif Nat.beq kind 1 then .sum a b number width
    else bif Nat.beq kind 2 then force number .definition
    else bif Nat.beq kind 3 then .symmetry (fun j => field number (Nat.mul 24 j) 16777216) a b width
    else force a.norm fun s => force number fun source => .image s source width

def refutationOf (columns axioms integers : Nat) (definitions atoms steps : Table) : Refutation where
  columns := columns
  axioms := axioms
  integer j := Nat.beq (Nat.mod (Nat.shiftRight integers j) 2) 1
  definition := definitions.get
  atom a := ⟨first (atoms.get a), first (others (atoms.get a))⟩
  clause k := first (steps.get k)
  reason k := reasonOf (others (steps.get k))

end
end ExactLP
