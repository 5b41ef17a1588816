/-! ## Linear forms with whole coefficients. Column 0 is the constant 1.

The kernel evaluates lazily and remembers what it has evaluated, and it has big natural numbers
built in. So the checks use recursors and `Nat` alone, and a linear form is compared as one number
whose digits are its coefficients. -/
namespace ExactLP

inductive Pairs where
  | nil
  | cons (value index : Nat) (rest : Pairs)

noncomputable section

def Pairs.every (s : Pairs) (test : Nat → Nat → Bool) : Bool :=
  s.rec true fun a j _ rest => Bool.rec false rest (test a j)
def Pairs.weigh (s : Pairs) (g : Nat → Nat) : Nat :=
  s.rec 0 fun a j _ rest => Nat.add (Nat.mul a (g j)) rest
def Pairs.norm (s : Pairs) : Nat := s.rec 0 fun a _ _ rest => Nat.add a rest
def Pairs.pack (s : Pairs) (width : Nat) : Nat :=
  s.rec 0 fun a j _ rest => Nat.add (Nat.shiftLeft a (Nat.mul width j)) rest
def Pairs.total (x : Point) : Pairs → Rat
  | .nil => 0
  | .cons a j rest => a * x j + rest.total x

@[simp] theorem every_nil {t} : Pairs.nil.every t = true := rfl
@[simp] theorem every_cons {a j s t} : (Pairs.cons a j s).every t = (t a j && s.every t) := by
  show Bool.rec false (s.every t) (t a j) = (t a j && s.every t); cases t a j <;> rfl
@[simp] theorem weigh_nil {g} : Pairs.nil.weigh g = 0 := rfl
@[simp] theorem weigh_cons {a j s g} : (Pairs.cons a j s).weigh g = a * g j + s.weigh g := rfl
@[simp] theorem norm_nil : Pairs.nil.norm = 0 := rfl
@[simp] theorem norm_cons {a j s} : (Pairs.cons a j s).norm = a + s.norm := rfl
@[simp] theorem pack_nil {w} : Pairs.nil.pack w = 0 := rfl
@[simp] theorem pack_cons {a j s w} : (Pairs.cons a j s).pack w = a * 2 ^ (w * j) + s.pack w := by
  rw [← Nat.shiftLeft_eq]; rfl
@[simp] theorem choose_eq {α} {a b : α} {c} :
    Bool.rec (motive := fun _ => α) a b c = if c then b else a := by
  cases c <;> rfl

/-- Take off the lowest digit. -/
theorem Pairs.split (s : Pairs) (w : Nat) : ∃ (c : Nat) (t : Pairs),
    s.pack w = c + 2 ^ w * t.pack w ∧ s.norm = c + t.norm ∧ t.weigh id ≤ s.weigh id - t.norm ∧
    t.norm ≤ s.weigh id ∧ ∀ x, s.total x = c * x 0 + t.total fun j => x (j + 1) := by
  induction s with
  | nil => exact ⟨0, .nil, by simp [total]; grind⟩
  | cons a j s ih =>
    obtain ⟨c, t, h1, h2, h3, h4, h5⟩ := ih
    cases j with
    | zero => exact ⟨a + c, t, by simp [total, h5]; grind⟩
    | succ j => exact ⟨c, .cons a j t, by simp [total, h5, Nat.mul_succ, Nat.pow_add]; grind⟩

theorem total_of_norm {s : Pairs} (h : s.norm = 0) (x) : s.total x = 0 := by
  induction s <;> simp_all [Pairs.total] <;> grind

/-- Sums whose digits cannot overflow are equal if their numbers are. -/
theorem total_of_pack {s t : Pairs} {w} (same : s.pack w = t.pack w) (small : s.norm + t.norm < 2 ^ w)
    (x : Point) : s.total x = t.total x := by
  induction h : s.weigh id + t.weigh id using Nat.strongRecOn generalizing s t x with
  | _ n ih =>
    obtain ⟨c, s', p1, n1, m1, l1, t1⟩ := s.split w
    obtain ⟨d, t', p2, n2, m2, l2, t2⟩ := t.split w
    have low : c = d := by
      have := congrArg (· % 2 ^ w) (p1 ▸ p2 ▸ same)
      simp only [Nat.add_mul_mod_self_left] at this
      rwa [Nat.mod_eq_of_lt (by omega), Nat.mod_eq_of_lt (by omega)] at this
    have high : s'.pack w = t'.pack w := Nat.eq_of_mul_eq_mul_left (Nat.two_pow_pos w) (by omega)
    rw [t1, t2, low]
    by_cases empty : s'.norm + t'.norm = 0
    · rw [total_of_norm (s := s') (by omega), total_of_norm (s := t') (by omega)]
    · rw [ih _ (by omega) high (by omega) _ rfl]

/-- Some sum has this number, this norm and this value. Such sums can be added and scaled. -/
def Packs (w : Nat) (x : Point) (number norm : Nat) (value : Rat) : Prop :=
  ∃ s : Pairs, s.pack w = number ∧ s.norm = norm ∧ s.total x = value

theorem Packs.of (w x) (s : Pairs) : Packs w x (s.pack w) s.norm (s.total x) := ⟨s, rfl, rfl, rfl⟩
theorem Packs.add {w x p n v q m u} (k : Nat) (h : Packs w x p n v) (g : Packs w x q m u) :
    Packs w x (k * p + q) (k * n + m) (k * v + u) := by
  obtain ⟨s, rfl, rfl, rfl⟩ := h
  induction s with
  | nil => simpa [Pairs.total, Rat.zero_add] using g
  | cons a j s ih =>
    obtain ⟨t, h⟩ := ih
    exact ⟨.cons (k * a) j t, by simp [Pairs.total]; grind⟩
theorem Packs.eq {w x p n v q m u} (h : Packs w x p n v) (g : Packs w x q m u) (same : p = q)
    (small : n + m < 2 ^ w) : v = u := by
  obtain ⟨s, rfl, rfl, rfl⟩ := h
  obtain ⟨t, rfl, rfl, rfl⟩ := g
  exact total_of_pack same small x

structure Form where
  plus : Pairs
  minus : Pairs

def Form.value (f : Form) (x : Point) : Rat := f.plus.total x - f.minus.total x
def Form.norm (f : Form) : Nat := Nat.add f.plus.norm f.minus.norm
def Form.within (f : Form) (test : Nat → Bool) : Bool :=
  (f.plus.every fun _ j => test j).and' (f.minus.every fun _ j => test j)
def Form.same (f g : Form) (w : Nat) : Bool :=
  (Nat.beq (Nat.add (f.plus.pack w) (g.minus.pack w)) (Nat.add (f.minus.pack w) (g.plus.pack w))).and'
    (Nat.blt (Nat.add f.norm g.norm) (Nat.pow 2 w))

theorem Form.same_sound {f g : Form} {w} (h : f.same g w = true) (x) : f.value x = g.value x := by
  simp [same, norm] at h
  have := ((Packs.of w x f.plus).add 1 (.of w x g.minus)).eq
    ((Packs.of w x f.minus).add 1 (.of w x g.plus)) (by omega) (by omega)
  simp [value] at this ⊢; grind

theorem Form.congr {f : Form} {test x y} (h : f.within test = true) (agree : ∀ j, test j → x j = y j) :
    f.value x = f.value y := by
  have each (s : Pairs) : s.every (fun _ j => test j) → s.total x = s.total y := by
    induction s <;> simp_all [Pairs.total]
  simp [within] at h
  simp [value, each _ h.1, each _ h.2]

theorem Form.whole {f : Form} {test} {x : Point} (h : f.within test = true)
    (integral : ∀ j, test j → IsInteger (x j)) : IsInteger (f.value x) := by
  have each (s : Pairs) : s.every (fun _ j => test j) → IsInteger (s.total x) := by
    induction s with
    | nil => exact fun _ => ⟨0, rfl⟩
    | cons a j s ih =>
      simp only [every_cons, Bool.and_eq_true]
      intro h
      obtain ⟨⟨k, hk⟩, l, hl⟩ := And.intro (integral j h.1) (ih h.2)
      exact ⟨a * k + l, by simp [Pairs.total, hk, hl, Rat.intCast_natCast]⟩
  simp [within] at h
  obtain ⟨⟨k, hk⟩, l, hl⟩ := And.intro (each _ h.1) (each _ h.2)
  exact ⟨k - l, by simp [value, hk, hl]⟩

/-- A map sends column j to `x k` if its code is 2k, and to `1 - x k` if it is 2k + 1. -/
def move (map : Nat → Nat) (x : Point) : Point :=
  fun j => if map j % 2 = 0 then x (map j / 2) else 1 - x (map j / 2)
def Pairs.flipped (s : Pairs) (map : Nat → Nat) : Pairs :=
  s.rec .nil fun a j _ rest =>
    Bool.rec (.cons a (Nat.div (map j) 2) rest) rest (Nat.beq (Nat.mod (map j) 2) 0)
def Pairs.moved (s : Pairs) (map : Nat → Nat) (more : Pairs) : Pairs :=
  s.rec more fun a j _ => .cons a (Bool.rec 0 (Nat.div (map j) 2) (Nat.beq (Nat.mod (map j) 2) 0))
def Form.moved (f : Form) (map : Nat → Nat) : Form :=
  ⟨f.plus.moved map (f.minus.flipped map), f.minus.moved map (f.plus.flipped map)⟩

theorem Form.value_moved (f : Form) (map) {x : Point} (one : x 0 = 1) :
    (f.moved map).value x = f.value (move map x) := by
  have each (s more : Pairs) : (s.moved map more).total x =
      s.total (move map x) + (s.flipped map).total x + more.total x := by
    induction s with
    | nil => simp [Pairs.moved, Pairs.flipped, Pairs.total]; grind
    | cons a j s ih =>
      show (Pairs.cons a (Bool.rec 0 (map j / 2) (Nat.beq (map j % 2) 0)) (s.moved map more)).total x =
        _ + Pairs.total x (Bool.rec (.cons a (map j / 2) (s.flipped map)) (s.flipped map)
          (Nat.beq (map j % 2) 0)) + _
      by_cases h : map j % 2 = 0 <;> simp only [choose_eq, Nat.beq_eq, h, if_true, if_false, Pairs.total, ih, move] <;> grind
  simp only [value, moved, each]; grind

end
end ExactLP
