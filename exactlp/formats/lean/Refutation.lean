/-! ## A calculus of clauses over linear inequalities

Literal 2a says that atom a is at least 0, and literal 2a + 1 that it is less. A clause says that
one of its literals, which are the indices of its pairs, is true. A set of literals is a bit mask. -/
namespace ExactLP
noncomputable section

inductive Reason where
  /-- With the clause false, each hint has one literal left, and then clause `last` has none. -/
  | chain (hints : Pairs) (last : Nat)
  /-- After the hints, these false literals' denials and `slack` add up to 0, yet to more than 0. -/
  | sum (hints weights : Pairs) (slack width : Nat)
  /-- The clause is true for both values of this defined column. -/
  | definition (column : Nat)
  /-- Unless `escape` is true, each axiom's image is: the witnesses say so, last axiom first. -/
  | symmetry (map : Nat → Nat) (escape witnesses : Pairs) (width : Nat)
  /-- The clause is the image of clause `source`, followed by the symmetry's escape. -/
  | image (symmetry source width : Nat)

structure Refutation where
  /-- Columns from this one on are defined: each is 1 if its atom is at least 0, and else 0. -/
  columns : Nat
  /-- Clauses from this one on are derived. -/
  axioms : Nat
  integer : Nat → Bool
  definition : Nat → Nat
  atom : Nat → Form
  clause : Nat → Pairs
  reason : Nat → Reason

/-- `next n`, with `n` evaluated first, so that the kernel recognises a repeated call. -/
def force {α : Type} (n : Nat) (next : Nat → α) : α := n.rec (next 0) fun m _ => next m.succ
@[simp] theorem force_eq {α n} {next : Nat → α} : force n next = next n := by cases n <;> rfl

def Pairs.mask (s : Pairs) : Nat := s.rec 0 fun _ l _ rest => Nat.lor rest (Nat.shiftLeft 1 l)
def subset (a b : Nat) : Bool := Nat.beq (Nat.lor a b) b
def below (count : Nat) (test : Nat → Bool) : Bool :=
  count.rec true fun k rest => Bool.rec false rest (test k)

theorem below_sound {count test} (h : below count test = true) : ∀ k < count, test k = true := by
  induction count with
  | zero => simp
  | succ n ih =>
    replace h : Bool.rec false (below n test) (test n) = true := h
    simp at h; grind

namespace Refutation
variable (r : Refutation)

def Holds (x : Point) (l : Nat) : Prop := 0 ≤ (r.atom (l / 2)).value x ↔ l % 2 = 0
def Meets (x : Point) : Pairs → Prop
  | .nil => False
  | .cons _ l rest => r.Holds x l ∨ Meets x rest
def isOwn (f : Form) : Bool := f.within fun j => Nat.ble j.succ r.columns
def isDefined (z : Nat) : Bool :=
  (Nat.ble r.columns z).and' ((r.atom (r.definition z)).within fun j => Nat.ble j.succ z)

/-- What a refutation shows not to exist. -/
structure Good (x : Point) : Prop where
  one : x 0 = 1
  integral : ∀ j, r.integer j → IsInteger (x j)
  defined : ∀ z, r.isDefined z → x z = if 0 ≤ (r.atom (r.definition z)).value x then 1 else 0
  axioms : ∀ k < r.axioms, r.Meets x (r.clause k)

/-- A form that is at least 0 if the literal is false. Over integers, less than 0 is at most -1. -/
def denial (l : Nat) : Form :=
  force (Nat.div l 2) fun a => Bool.rec (r.atom a)
    ⟨(r.atom a).minus, Bool.rec (r.atom a).plus (.cons 1 0 (r.atom a).plus)
      ((r.atom a).within r.integer)⟩
    (Nat.beq (Nat.mod l 2) 0)
def isStrict (l : Nat) : Bool :=
  (Nat.beq (Nat.mod l 2) 0).and' ((r.atom (Nat.div l 2)).within r.integer).not'

/-- `known` is the mask of the literals that are known to be false. Hints come before step `k`. -/
def propagate (k : Nat) (finish : Nat → Bool) (hints : Pairs) : Nat → Bool :=
  hints.rec finish fun l h _ rest known =>
    Bool.rec false (Bool.rec false (rest (Nat.lor known (Nat.shiftLeft 1 (Nat.xor l 1))))
      (subset (r.clause h).mask (Nat.lor known (Nat.shiftLeft 1 l)))) (Nat.ble h.succ k)

def cancels (weights : Pairs) (slack w : Nat) : Bool :=
  (Nat.beq (Nat.add slack (weights.weigh fun l => (r.denial l).plus.pack w))
    (weights.weigh fun l => (r.denial l).minus.pack w)).and' <|
  (Nat.blt (Nat.add slack (weights.weigh fun l => (r.denial l).norm)) (Nat.pow 2 w)).and' <|
  (Nat.blt 0 slack).or' (weights.every fun a l => ((Nat.blt 0 a).and' (r.isStrict l)).not').not'

/-- Whether the clause is true when defined column `z` has the value `v`. -/
def settles (z v : Nat) (clause : Pairs) : Bool :=
  let at' (s : Pairs) := s.weigh fun j => if j = 0 then 1 else v
  !clause.every fun _ l => !(l + v == 2 * r.definition z + 1 && l / 2 == r.definition z ||
    (r.atom (l / 2)).within (fun j => j == 0 || j == z) &&
      (decide (at' (r.atom (l / 2)).minus ≤ at' (r.atom (l / 2)).plus) == (l % 2 == 0)))

def mirrors (map : Nat → Nat) (w l m : Nat) : Bool :=
  force (Nat.div l 2) fun a => force (Nat.div m 2) fun b =>
    (Nat.beq (Nat.mod l 2) (Nat.mod m 2)).and' <|
      (r.isOwn (r.atom a)).and' (((r.atom a).moved map).same (r.atom b) w)
/-- Whether the second clause starts with the images of the first one's literals. -/
def mirror (map : Nat → Nat) (w : Nat) (finish : Pairs → Bool) (source : Pairs) : Pairs → Bool :=
  source.rec finish fun _ l _ next target =>
    target.rec false fun _ m rest _ => (r.mirrors map w l m).and' (next rest)
def witnessed (map : Nat → Nat) (w k escape : Nat) (count : Nat) : Pairs → Bool :=
  count.rec (fun _ => true) fun i next witnesses => witnesses.rec false fun _ h rest _ =>
    (Nat.ble h.succ k).and' <|
      (r.mirror map w (fun s => subset s.mask escape) (r.clause i) (r.clause h)).and' (next rest)

def step (k : Nat) : Bool :=
  match r.reason k with
  | .chain hints last =>
    (Nat.blt last k).and' (r.propagate k (subset (r.clause last).mask) hints (r.clause k).mask)
  | .sum hints weights slack w => force w fun w =>
    (r.propagate k (subset weights.mask) hints (r.clause k).mask).and' (r.cancels weights slack w)
  | .definition z => r.isDefined z && r.settles z 0 (r.clause k) && r.settles z 1 (r.clause k)
  | .symmetry map escape witnesses w => force w fun w =>
    subset 3 (r.clause k).mask && map 0 == 0 && r.witnessed map w k escape.mask r.axioms witnesses &&
      below r.columns fun j => (r.integer j).not'.or' (r.integer (Nat.div (map j) 2))
  | .image s source w => force w fun w =>
    Nat.ble r.axioms s && Nat.blt s k && Nat.blt source k && match r.reason s with
    | .symmetry map escape _ _ =>
      r.mirror map w (fun rest => subset escape.mask rest.mask) (r.clause source) (r.clause k)
    | _ => false

/-! ### The check is sound -/

variable {r}

def Denied (r : Refutation) (x : Point) (known : Nat) : Prop := ∀ l, known.testBit l → ¬ r.Holds x l

theorem denied_or {x a b} : r.Denied x (a ||| b) ↔ r.Denied x a ∧ r.Denied x b := by
  simp only [Denied, Nat.testBit_or]; grind
theorem denied_bit {x l} : r.Denied x (1 <<< l) ↔ ¬ r.Holds x l := by
  simp [Denied, Nat.one_shiftLeft, Nat.testBit_two_pow]
theorem denied_mask {x s} : r.Denied x s.mask ↔ ¬ r.Meets x s := by
  induction s with
  | nil => show r.Denied x 0 ↔ _; simp [Denied, Meets]
  | cons a l s ih =>
    show r.Denied x (s.mask ||| 1 <<< l) ↔ _
    rw [denied_or, denied_bit, ih, Meets]; grind
theorem Denied.part {x a b} (h : r.Denied x b) (inside : subset a b = true) : r.Denied x a := by
  have same : a ||| b = b := Nat.eq_of_beq_eq_true inside
  exact (denied_or.mp (same.symm ▸ h)).1
theorem holds_xor {x l} : r.Holds x (l ^^^ 1) ↔ ¬ r.Holds x l := by
  have half : (l ^^^ 1) / 2 = l / 2 := by simp [Nat.xor_div_two]
  have odd := @Nat.xor_mod_two_eq_one l 1
  simp only [Holds, half]; grind

theorem propagate_sound {x k finish hints known} (earlier : ∀ h < k, r.Meets x (r.clause h))
    (h : r.propagate k finish hints known = true) (denied : r.Denied x known) :
    ∃ last, finish last = true ∧ r.Denied x last := by
  induction hints generalizing known with
  | nil => exact ⟨known, h, denied⟩
  | cons l c rest ih =>
    replace h : Bool.rec false (Bool.rec false (r.propagate k finish rest (known ||| 1 <<< (l ^^^ 1)))
      (subset (r.clause c).mask (known ||| 1 <<< l))) (Nat.ble c.succ k) = true := h
    simp at h
    refine ih h.2.2 (denied_or.mpr ⟨denied, denied_bit.mpr fun opposite => ?_⟩)
    have all := denied_or.mpr ⟨denied, denied_bit.mpr (holds_xor.mp opposite)⟩
    exact denied_mask.mp (all.part h.2.1) (earlier c h.1)

theorem denial_sound {x l} (good : r.Good x) (h : ¬ r.Holds x l) :
    0 ≤ (r.denial l).value x ∧ (r.isStrict l → 0 < (r.denial l).value x) := by
  have e1 : Nat.div l 2 = l / 2 := rfl
  have e2 : Nat.mod l 2 = l % 2 := rfl
  simp only [denial, isStrict, force_eq, choose_eq, e1, e2, Holds] at h ⊢
  by_cases even : l % 2 = 0
  · by_cases whole : (r.atom (l / 2)).within r.integer
    · obtain ⟨k, hk⟩ := Form.whole whole good.integral
      have negative : k < 0 := by simpa [even, hk, Rat.intCast_nonneg] using h
      have : (k : Rat) ≤ (-1 : Int) := Rat.intCast_le_intCast.mpr (by omega)
      simp [even, whole, Form.value, Pairs.total, good.one] at hk this ⊢; grind
    · simp [even, whole, Form.value] at h ⊢; grind
  · simp [even] at h ⊢; grind

theorem cancels_sound {x weights slack w} (good : r.Good x) (h : r.cancels weights slack w = true) :
    r.Meets x weights := by
  refine Classical.byContradiction fun denied => ?_
  have sums : ∃ n m p q, Packs w x (weights.weigh fun l => (r.denial l).plus.pack w) n p ∧
      Packs w x (weights.weigh fun l => (r.denial l).minus.pack w) m q ∧
      n + m = weights.weigh (fun l => (r.denial l).norm) ∧ q ≤ p ∧
      (weights.every (fun a l => ((Nat.blt 0 a).and' (r.isStrict l)).not') = false → q < p) := by
    clear h
    induction weights with
    | nil => exact ⟨0, 0, 0, 0, .of w x .nil, .of w x .nil, by simp⟩
    | cons a l rest ih =>
      obtain ⟨n, m, p, q, plus, minus, norm, le, lt⟩ := ih fun h => denied (.inr h)
      obtain ⟨weak, strict⟩ := denial_sound good fun h => denied (.inl h)
      have spread : a * (r.denial l).value x =
        a * (r.denial l).plus.total x - a * (r.denial l).minus.total x := by grind [Form.value]
      replace weak := spread ▸ Rat.mul_nonneg (Rat.natCast_nonneg (a := a)) weak
      replace strict := fun h s => spread ▸ Rat.mul_pos (Rat.natCast_pos (a := a).mpr h) (strict s)
      clear spread ih
      refine ⟨_, _, _, _, (Packs.of w x _).add a plus, (Packs.of w x _).add a minus, ?_, ?_, ?_⟩
      · simp only [weigh_cons, ← norm]; simp [Form.norm]; grind
      · grind
      · simp only [every_cons, Bool.and_eq_false_iff]
        rintro (first | later)
        · simp at first; grind
        · have := lt later; grind
  obtain ⟨n, m, p, q, plus, minus, norm, le, lt⟩ := sums
  rw [cancels, Bool.and'_eq_and, Bool.and'_eq_and, Bool.or'_eq_or, Bool.not'_eq_not] at h
  simp only [Bool.and_eq_true, Bool.or_eq_true, Nat.beq_eq, Nat.blt_eq, Bool.not_eq_true', Nat.add_eq, Nat.pow_eq] at h
  have same := ((Packs.of w x (.cons 1 0 .nil)).add slack plus).eq minus (by simpa using h.1)
    (by simp; omega)
  have := Rat.natCast_nonneg (a := slack)
  have := Rat.natCast_pos (a := slack)
  simp [Pairs.total, good.one] at same
  rcases h.2.2 with positive | strict
  · grind
  · have := lt strict; grind

theorem settles_sound {x : Point} {z clause} {v : Nat} (one : x 0 = 1) (value : x z = v)
    (means : 0 ≤ (r.atom (r.definition z)).value x ↔ v = 1) (h : r.settles z v clause = true) :
    r.Meets x clause := by
  have each (s : Pairs) : s.every (fun _ j => j == 0 || j == z) →
      s.total x = (s.weigh fun j => if j = 0 then 1 else v : Nat) := by
    induction s with
    | nil => simp [Pairs.total]
    | cons a j s ih => by_cases j = 0 <;> simp_all [Pairs.total] <;> grind
  induction clause with
  | nil => simp [settles] at h
  | cons a l rest ih =>
    simp only [settles, every_cons, Bool.not_and, Bool.not_not, Bool.or_eq_true] at h ih
    rcases h with (own | other) | later
    · simp at own; left; rw [Holds, own.2, means]; omega
    · simp only [Form.within, Bool.and'_eq_and, Bool.and_eq_true] at other
      left
      rw [Holds, Form.value, each _ other.1.1, each _ other.1.2, ← Rat.le_iff_sub_nonneg, Rat.natCast_le_natCast]
      grind
    · exact .inr (ih later)

theorem mirror_sound {x y : Point} {map w finish source target} (one : x 0 = 1)
    (agree : ∀ j < r.columns, y j = move map x j) (h : r.mirror map w finish source target = true) :
    ∃ rest, finish rest = true ∧ (r.Meets x target ↔ r.Meets y source ∨ r.Meets x rest) := by
  induction source generalizing target with
  | nil => exact ⟨target, h, by simp [Meets]⟩
  | cons a l source ih =>
    cases target with
    | nil => cases h
    | cons b m target =>
      replace h : (r.mirrors map w l m).and' (r.mirror map w finish source target) = true := h
      simp only [mirrors, force_eq, Bool.and'_eq_and, Bool.and_eq_true, Nat.beq_eq] at h
      obtain ⟨⟨parity, own, same⟩, later⟩ := h
      obtain ⟨rest, done, iff⟩ := ih later
      have values : (r.atom (l / 2)).value y = (r.atom (m / 2)).value x :=
        (Form.congr own fun j hj => agree j (Nat.le_of_ble_eq_true hj)).trans
          ((Form.value_moved _ map one).symm.trans (Form.same_sound same x))
      replace parity : l % 2 = m % 2 := parity
      exact ⟨rest, done, by simp only [Meets, Holds, values, parity, iff, or_assoc]⟩

theorem witnessed_sound {x y : Point} {map w k escape count witnesses} (one : x 0 = 1)
    (agree : ∀ j < r.columns, y j = move map x j) (earlier : ∀ h < k, r.Meets x (r.clause h))
    (denied : r.Denied x escape) (h : r.witnessed map w k escape count witnesses = true) :
    ∀ i < count, r.Meets y (r.clause i) := by
  induction count generalizing witnesses with
  | zero => simp
  | succ n ih =>
    cases witnesses with
    | nil => cases h
    | cons a c witnesses =>
      replace h : (Nat.ble c.succ k).and' ((r.mirror map w (fun s => subset s.mask escape) (r.clause n)
        (r.clause c)).and' (r.witnessed map w k escape n witnesses)) = true := h
      simp at h
      obtain ⟨rest, inside, iff⟩ := mirror_sound one agree h.2.1
      have := denied_mask.mp (denied.part inside)
      have := ih h.2.2
      have := earlier c h.1
      grind

/-- The point with values for the defined columns. -/
def extend (r : Refutation) (x : Point) (j : Nat) : Rat :=
  if j < r.columns then x j
  else if 0 ≤ (r.atom (r.definition j)).value
    (fun i => if _ : i < j then r.extend x i else 0) then 1 else 0

theorem extend_own {x j} (h : j < r.columns) : r.extend x j = x j := by rw [extend, if_pos h]

theorem extend_good {x : Point} (some : 0 < r.columns) (one : x 0 = 1)
    (integral : ∀ j < r.columns, r.integer j → IsInteger (x j))
    (axioms : ∀ k < r.axioms, r.Meets (r.extend x) (r.clause k)) : r.Good (r.extend x) := by
  refine ⟨(extend_own some).trans one, fun j hj => ?_, fun z hz => ?_, axioms⟩
  · rw [extend]
    split
    · exact integral j ‹_› hj
    · split
      · exact ⟨1, rfl⟩
      · exact ⟨0, rfl⟩
  · simp only [isDefined, Bool.and'_eq_and, Bool.and_eq_true, Nat.ble_eq] at hz
    rw [extend, if_neg (by omega),
      Form.congr (y := r.extend x) hz.2 fun j hj => dif_pos (Nat.le_of_ble_eq_true hj)]

theorem clause_sound (some : 0 < r.columns) (k : Nat)
    (steps : ∀ i, r.axioms ≤ i → i ≤ k → r.step i = true)
    {x} (good : r.Good x) : r.Meets x (r.clause k) := by
  induction k using Nat.strongRecOn generalizing x with
  | _ k ih =>
  by_cases given : k < r.axioms
  · exact good.axioms k given
  have earlier {y} (good : r.Good y) (h) (lt : h < k) : r.Meets y (r.clause h) :=
    ih h lt (fun i a b => steps i a (by omega)) good
  refine Classical.byContradiction fun wrong => ?_
  have denied := denied_mask.mpr wrong
  have h := steps k (by omega) (Nat.le_refl k)
  unfold step at h
  split at h <;> simp only [force_eq, Bool.and'_eq_and, Bool.and_eq_true, Nat.blt_eq, Nat.ble_eq] at h
  · obtain ⟨_, inside, all⟩ := propagate_sound (earlier good) h.2 denied
    exact denied_mask.mp (all.part inside) (earlier good _ h.1)
  · obtain ⟨_, inside, all⟩ := propagate_sound (earlier good) h.1 denied
    exact denied_mask.mp (all.part inside) (cancels_sound good h.2)
  · have value := good.defined _ h.1.1
    split at value
    · exact wrong (settles_sound (v := 1) good.one value (by simpa) h.2)
    · exact wrong (settles_sound (v := 0) good.one value (by simpa) h.1.2)
  · have both := denied.part h.1.1.1
    exact both 1 rfl (holds_xor (l := 0).mpr (both 0 rfl))
  · rename_i s source w _
    obtain ⟨⟨⟨derived, before⟩, known⟩, h⟩ := h
    split at h
    · rename_i map escape witnesses v reason
      have valid := steps s derived (by omega)
      simp only [step, reason, force_eq, Bool.and_eq_true, beq_iff_eq] at valid
      have agree j (hj : j < r.columns) := extend_own (x := move map x) hj
      obtain ⟨rest, inside, iff⟩ := mirror_sound good.one agree h
      have kept := (denied_mask.mpr fun h => wrong (iff.mpr (.inr h))).part inside
      refine wrong (iff.mpr (.inl (earlier (extend_good some ?_ (fun j hj whole => ?_) ?_) _ known)))
      · simp [move, valid.1.1.2, good.one]
      · have image := below_sound valid.2 j hj
        obtain ⟨i, hi⟩ := good.integral (map j / 2) (by simp [whole] at image; exact image)
        unfold move; split
        · exact ⟨i, hi⟩
        · exact ⟨1 - i, by simp [hi]⟩
      · exact witnessed_sound good.one agree (fun h lt => earlier good h (by omega)) kept valid.1.2
    · cases h

/-- The steps are checked in parts, since the kernel frees its memory after each. -/
@[irreducible] def part (r : Refutation) (start count : Nat) : Bool :=
  below count fun i => force (Nat.add start i) r.step
def Checked (r : Refutation) (stop : Nat) : Prop := ∀ i, r.axioms ≤ i → i < stop → r.step i = true

theorem start (r : Refutation) : r.Checked r.axioms := fun _ _ _ => by omega
theorem Checked.more {start} (h : r.Checked start) (stop) (next : r.part start (stop - start) = true) :
    r.Checked stop := by
  intro i derived lt
  by_cases old : i < start
  · exact h i derived old
  · unfold part at next
    simpa [show start + (i - start) = i by omega] using below_sound next (i - start) (by omega)

end Refutation
end

end ExactLP
