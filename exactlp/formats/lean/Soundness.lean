/-! ## Points, rays and multipliers: the checks -/
namespace ExactLP

def Limit.admits (l : Limit) (v : Rat) : Bool := l.lower.all (· ≤ v) && l.upper.all (v ≤ ·)
def Limit.allows (l : Limit) (rate : Rat) : Bool :=
  l.lower.all (fun _ => 0 ≤ rate) && l.upper.all (fun _ => rate ≤ 0)
def Limit.crossed (l : Limit) : Bool := l.lower.any fun a => l.upper.any (· < a)
def Model.sign (p : Model) : Rat := if p.maximize then -1 else 1
def Model.checkWith (p : Model) (limit : Limit → Bool) (integer : Nat → Bool) : Bool :=
  p.limits.all limit && p.integers.all integer && p.logic.flatten.all fun e => limit e.1 || limit e.2
def Model.checkValue (p : Model) (z : Rat) (x : Point) : Bool :=
  p.checkWith (fun l => l.admits (eval x l.terms)) (fun j => (x j).den == 1) && p.value x == z

def scale (y : Rat) (t : Terms) : Terms := t.map fun (a, j) => (y * a, j)

/-- The limits, each times its weight, add up to `combine ≥ floor` if their sides exist. -/
def combine : List (Limit × Rat) → Terms
  | [] => []
  | (l, y) :: rest => if y = 0 then combine rest else scale y l.terms ++ combine rest
def side (l : Limit) (y : Rat) : Option Rat :=
  if y = 0 then some 0 else if 0 < y then l.lower else l.upper
def floor : List (Limit × Rat) → Rat
  | [] => 0
  | (l, y) :: rest => y * (side l y).getD 0 + floor rest

/-- Every column's coefficients add up to 0. Halving by a column's last bit keeps this quick. -/
def half (bit : Nat) : Terms → Terms
  | [] => []
  | (a, j) :: rest => bif (j % 2).beq bit then (a, j / 2) :: half bit rest else half bit rest
def cancels : Nat → Terms → Bool
  | 0, t => t.all (·.2 == 0) && eval (fun _ => 1) t == 0
  | depth + 1, t => t.isEmpty || cancels depth (half 0 t) && cancels depth (half 1 t)

/-- The weights `y`, one for each limit, prove `goal ≥ floor (p.limits.zip y)`. -/
def Model.derives (p : Model) (depth : Nat) (y : List Rat) (goal : Terms) : Bool :=
  (p.limits.zip y).all (fun (l, w) => (side l w).isSome) &&
    cancels depth (scale (-1) goal ++ combine (p.limits.zip y))

def Model.checkBound (p : Model) (depth : Nat) (y : List Rat) (z : Rat) : Bool :=
  p.derives depth y (scale p.sign p.costs) && p.sign * (z - p.constant) ≤ floor (p.limits.zip y)
def Model.checkInfeasible (p : Model) (depth : Nat) (y : List Rat) : Bool :=
  p.limits.any (·.crossed) || p.derives depth y [] && 0 < floor (p.limits.zip y)
def Model.checkUnbounded (p : Model) (x d : Point) : Bool :=
  p.checkWith (fun l => l.admits (eval x l.terms) && l.allows (eval d l.terms))
    (fun j => (x j).den == 1 && (d j).den == 1) && p.sign * eval d p.costs < 0

/-! ### They are sound -/

theorem eval_append (x : Point) (s t : Terms) : eval x (s ++ t) = eval x s + eval x t := by
  induction s <;> grind [eval]
theorem eval_scale (x : Point) (y : Rat) (t : Terms) : eval x (scale y t) = y * eval x t := by
  induction t <;> grind [eval, scale]
theorem eval_along (x d : Point) (s : Rat) (t : Terms) :
    eval (fun j => x j + s * d j) t = eval x t + s * eval d t := by
  induction t <;> grind [eval]
theorem eval_halves (x : Point) (t : Terms) :
    eval x t = eval (fun j => x (2 * j)) (half 0 t) + eval (fun j => x (2 * j + 1)) (half 1 t) := by
  induction t with
  | nil => grind [eval, half]
  | cons head rest ih =>
    obtain ⟨a, j⟩ := head
    rcases Nat.mod_two_eq_zero_or_one j with h | h <;> simp [half, h, Nat.beq, eval] <;> grind

theorem cancels_sound {depth t} (h : cancels depth t = true) (x : Point) : eval x t = 0 := by
  induction depth generalizing t x with
  | zero =>
    have same (s : Terms) : s.all (·.2 == 0) → eval x s = x 0 * eval (fun _ => 1) s := by
      induction s <;> grind [eval]
    grind [cancels]
  | succ depth ih =>
    simp only [cancels, Bool.or_eq_true, Bool.and_eq_true, List.isEmpty_iff] at h
    rcases h with rfl | ⟨even, odd⟩
    · rfl
    · rw [eval_halves, ih even, ih odd]; grind

theorem side_sound {l : Limit} {x y} (holds : l.Holds x) (h : (side l y).isSome) :
    y * (side l y).getD 0 ≤ y * eval x l.terms := by
  obtain ⟨b, hb⟩ := Option.isSome_iff_exists.mp h
  have up := @Rat.mul_nonneg y (eval x l.terms - b)
  have down := @Rat.mul_nonneg (-y) (b - eval x l.terms)
  have lower := holds.1 b
  have upper := holds.2 b
  grind [side]

theorem floor_le {x} (sum : List (Limit × Rat))
    (h : ∀ e ∈ sum, e.1.Holds x ∧ (side e.1 e.2).isSome) : floor sum ≤ eval x (combine sum) := by
  induction sum with
  | nil => exact Rat.le_refl
  | cons e rest ih =>
    have first := side_sound (h e (by simp)).1 (h e (by simp)).2
    have others := ih fun e he => h e (by simp [he])
    grind [floor, combine, eval_append, eval_scale]

/-- Weak duality. -/
theorem Model.derives_sound {p : Model} {depth y goal x} (h : p.derives depth y goal = true)
    (feasible : p.Feasible x) : floor (p.limits.zip y) ≤ eval x goal := by
  simp only [derives, Bool.and_eq_true, List.all_eq_true] at h
  have bound := floor_le (x := x) (p.limits.zip y)
    fun e he => ⟨feasible.1 _ (List.of_mem_zip he).1, h.1 e he⟩
  have same := cancels_sound h.2 x
  grind [eval_append, eval_scale]

theorem Model.checkWith_sound {p : Model} {limit integer x} (h : p.checkWith limit integer = true)
    (holds : ∀ l, limit l → l.Holds x) (whole : ∀ j, integer j → IsInteger (x j)) : p.Feasible x := by
  simp only [checkWith, Bool.and_eq_true, List.all_eq_true, Bool.or_eq_true] at h
  exact ⟨fun l hl => holds l (h.1.1 l hl), fun j hj => whole j (h.1.2 j hj),
    fun e he => (h.2 e he).imp (holds _) (holds _)⟩
theorem admits_sound {l : Limit} {x} (h : l.admits (eval x l.terms) = true) : l.Holds x := by
  simpa [Limit.admits, Limit.Holds, Option.all_eq_true] using h
theorem isInteger_of_den {v : Rat} (h : (v.den == 1) = true) : IsInteger v :=
  ⟨v.num, Rat.ext rfl (by simpa using h)⟩

theorem Model.checkValue_sound {p : Model} {x z} (h : p.checkValue z x = true) :
    p.Feasible x ∧ p.value x = z := by
  simp only [checkValue, Bool.and_eq_true, beq_iff_eq] at h
  exact ⟨checkWith_sound h.1 (fun _ => admits_sound) fun _ => isInteger_of_den, h.2⟩
theorem Model.point_sound (p : Model) (x) {z} (h : p.checkValue z x = true) : p.Attains z :=
  ⟨x, checkValue_sound h⟩

theorem Model.bound_sound (p : Model) (depth y) {z} (h : p.checkBound depth y z = true) :
    p.HasBound z := by
  simp only [checkBound, Bool.and_eq_true, decide_eq_true_eq] at h
  intro x feasible
  have bound := derives_sound h.1 feasible
  have reached := h.2
  rw [eval_scale] at bound
  cases sense : p.maximize <;> simp [Beats, value, sign, sense] at bound reached ⊢ <;> grind

theorem Model.infeasible_sound (p : Model) (depth y) (h : p.checkInfeasible depth y = true) :
    p.Infeasible := by
  intro x feasible
  simp only [checkInfeasible, Limit.crossed, Bool.or_eq_true, Bool.and_eq_true, List.any_eq_true,
    Option.any_eq_true, decide_eq_true_eq] at h
  rcases h with ⟨l, hl, a, ha, b, hb, crossed⟩ | ⟨derived, positive⟩
  · have lower := (feasible.1 l hl).1 a ha
    have upper := (feasible.1 l hl).2 b hb
    grind
  · exact Rat.not_le.mpr positive (derives_sound derived feasible)

theorem Model.unbounded_sound (p : Model) (x d) (h : p.checkUnbounded x d = true) : p.Unbounded := by
  intro z
  simp only [checkUnbounded, Bool.and_eq_true, decide_eq_true_eq] at h
  obtain ⟨ray, gain⟩ := h
  obtain ⟨s, forward, far⟩ :
      ∃ s : Int, 0 ≤ (s : Rat) ∧ p.sign * (p.value x - z) < s * -(p.sign * eval d p.costs) := by
    have := @Rat.le_ceil (max 0 (p.sign * (p.value x - z) / -(p.sign * eval d p.costs) + 1))
    exact ⟨_, Rat.le_trans (by grind) this, (Rat.div_lt_iff (by grind)).mp (by grind)⟩
  refine ⟨fun j => x j + s * d j, checkWith_sound ray (fun l hl => ?_) fun j hj => ?_, ?_⟩
  · simp only [Limit.allows, Bool.and_eq_true, Option.all_eq_true, decide_eq_true_eq] at hl
    refine ⟨fun b hb => ?_, fun b hb => ?_⟩ <;> rw [eval_along]
    · have := (admits_sound hl.1).1 b hb
      have := Rat.mul_nonneg forward (hl.2.1 b hb)
      grind
    · have := (admits_sound hl.1).2 b hb
      have := Rat.mul_le_mul_of_nonneg_left (hl.2.2 b hb) forward
      grind
  · rw [Bool.and_eq_true] at hj
    obtain ⟨⟨k, hk⟩, l, hl⟩ := hj.imp isInteger_of_den isInteger_of_den
    exact ⟨k + s * l, by simp [hk, hl]⟩
  · cases sense : p.maximize <;> simp [Beats, value, sign, sense, eval_along] at far ⊢ <;> grind

/-- A point from its values in blocks of 32. Columns past the end are 0. -/
def point (blocks : List (List Rat)) : Point := fun j => (blocks.getD (j / 32) []).getD (j % 32) 0

end ExactLP
