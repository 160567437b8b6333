/-!
# Sets of places, under each index

A `Bits` is a decision diagram over an index and a place. Its inner nodes each read one digit in
base 4, and its leaves hold 256 places. A set that is the same under every index reads no digit of
the index, so one pass serves all indexes at once.

Nothing here needs an invariant. That digits are read from the highest down only makes it fast.
-/

namespace Verified

inductive Bits
  | empty
  | all
  | leaf (a b c d : UInt64)
  | node (level : Nat) (a b c d : Bits)
  deriving Inhabited

namespace Bits

@[macro_inline] def pick {α : Type} (digit : Nat) (a b c d : α) : α :=
  if digit = 0 then a else if digit = 1 then b else if digit = 2 then c else d

/-- Levels below this read the place, and the others the index. -/
notation "indexLevel" => 32

@[inline] def digit (level k place : Nat) : Nat :=
  (if level < indexLevel then place >>> (2 * level + 8) else k >>> (2 * (level - indexLevel))) % 4

@[inline] def bit (word : UInt64) (i : Nat) : Bool := (word >>> (i % 64).toUInt64) &&& 1 != 0

theorem bit_eq (word : UInt64) (i : Nat) : bit word i = word.toNat.testBit (i % 64) := by
  have : i % 64 % 18446744073709551616 % 64 = i % 64 := by omega
  rw [Bool.eq_iff_iff]
  simp [bit, Nat.testBit, ← UInt64.toNat_inj, this]

theorem bit_or (x y : UInt64) (i : Nat) : bit (x ||| y) i = (bit x i || bit y i) := by
  simp [bit_eq]

theorem bit_and (x y : UInt64) (i : Nat) : bit (x &&& y) i = (bit x i && bit y i) := by
  simp [bit_eq]

def has (k place : Nat) : Bits → Bool
  | empty => false
  | all => true
  | leaf a b c d => bit (pick (place / 64 % 4) a b c d) place
  | node level a b c d =>
    let j := digit level k place
    pick j (has k place a) (has k place b) (has k place c) (has k place d)

def Within (x y : Bits) : Prop := ∀ k place, x.has k place → y.has k place

/-- A test of `x.Within y` that is sound, and that passes if they are equal. -/
abbrev Test (x y : Bits) := { passed : Bool // (x = y → passed) ∧ (passed → x.Within y) }

/-- Sets share most of their nodes, and a shared node is not entered. -/
@[inline] def Test.unlessShared (x y : Bits) (test : Unit → Test x y) : Test x y :=
  ⟨withPtrEq x y (fun _ => (test ()).1) (test ()).2.1, (test ()).2⟩

@[inline] def Test.ofParts {x y : Bits} (a a' b b' c c' d d' : Bits)
    (ta : Unit → Test a a') (tb : Unit → Test b b') (tc : Unit → Test c c') (td : Unit → Test d d')
    (same : x = y → a = a' ∧ b = b' ∧ c = c' ∧ d = d' := by grind)
    (sound : a.Within a' → b.Within b' → c.Within c' → d.Within d' → x.Within y := by
      intro ha hb hc hd k p
      have := ha k p; have := hb k p; have := hc k p; have := hd k p
      grind [has, pick]) : Test x y :=
  ⟨(unlessShared a a' ta).1 && (unlessShared b b' tb).1 &&
    (unlessShared c c' tc).1 && (unlessShared d d' td).1, by
    have := (unlessShared a a' ta).2; have := (unlessShared b b' tb).2
    have := (unlessShared c c' tc).2; have := (unlessShared d d' td).2
    grind⟩

def test (x y : @& Bits) : Test x y :=
  match x, y with
  | empty, _ => ⟨true, by simp [Within, has]⟩
  | all, all | leaf .., all | node .., all => ⟨true, by simp [Within, has]⟩
  | all, empty | all, leaf .. | all, node .. | leaf .., empty => ⟨false, by simp⟩
  | leaf a b c d, leaf a' b' c' d' =>
    ⟨a ||| a' == a' && b ||| b' == b' && c ||| c' == c' && d ||| d' == d', by
      refine ⟨by simp +contextual, fun h k p => ?_⟩
      have := bit_or a a' p; have := bit_or b b' p; have := bit_or c c' p; have := bit_or d d' p
      simp only [Bool.and_eq_true, beq_iff_eq] at h
      simp only [h] at *
      grind [has, pick]⟩
  | x@h:(leaf ..), node _ a b c d =>
    .ofParts x a x b x c x d
      (fun _ => test x a) (fun _ => test x b) (fun _ => test x c) (fun _ => test x d)
  | node _ a b c d, y@h:(empty) | node _ a b c d, y@h:(leaf ..) =>
    .ofParts a y b y c y d y
      (fun _ => test a y) (fun _ => test b y) (fun _ => test c y) (fun _ => test d y)
  | x@hx:(node l a b c d), y@hy:(node l' a' b' c' d') =>
    if _ : l = l' then
      .ofParts a a' b b' c c' d d'
        (fun _ => test a a') (fun _ => test b b') (fun _ => test c c') (fun _ => test d d')
    else if l' < l then
      .ofParts a y b y c y d y
        (fun _ => test a y) (fun _ => test b y) (fun _ => test c y) (fun _ => test d y)
    else
      .ofParts x a' x b' x c' x d'
        (fun _ => test x a') (fun _ => test x b') (fun _ => test x c') (fun _ => test x d')
termination_by sizeOf x + sizeOf y
decreasing_by all_goals (subst_vars; simp <;> omega)

@[inline] def within (x y : Bits) : Bool := (Test.unlessShared x y fun _ => test x y).1

theorem has_of_within {x y : Bits} (h : x.within y) {k place : Nat} :
    x.has k place → y.has k place :=
  (Test.unlessShared x y fun _ => test x y).2.2 h k place

@[inline] def isEmpty : Bits → Bool
  | empty => true
  | _ => false

theorem eq_empty {x : Bits} (h : x.isEmpty) : x = empty := by cases x <;> simp_all [isEmpty]

/-- Gives back an operand that holds the other, which is how sets come to share their nodes. -/
def union (x : Bits) (y : @& Bits) : Bits :=
  if y.isEmpty then x else if x.within y then y else if y.within x then x else
  match x, y with
  | empty, other | other, empty => other
  | all, _ | _, all => all
  | leaf a b c d, leaf a' b' c' d' => leaf (a ||| a') (b ||| b') (c ||| c') (d ||| d')
  | x@_h:(leaf ..), node l a b c d => node l (union x a) (union x b) (union x c) (union x d)
  | node l a b c d, y@_h:(leaf ..) => node l (union a y) (union b y) (union c y) (union d y)
  | x@_hx:(node l a b c d), y@_hy:(node l' a' b' c' d') =>
    if l = l' then node l (union a a') (union b b') (union c c') (union d d')
    else if l' < l then node l (union a y) (union b y) (union c y) (union d y)
    else node l' (union x a') (union x b') (union x c') (union x d')
termination_by sizeOf x + sizeOf y
decreasing_by all_goals (subst_vars; simp <;> omega)

@[simp] theorem has_union (x y : Bits) (k place : Nat) :
    (x.union y).has k place = (x.has k place || y.has k place) := by
  fun_induction union x y
  case case1 h => simp [eq_empty h, has]
  case case2 h => have := @has_of_within _ _ h k place; grind
  case case3 h => have := @has_of_within _ _ h k place; grind
  all_goals grind [has, pick, bit_or]

/-- The union of `start` and of the set for each item. -/
@[inline] def unionOver {α : Type} (items : List α) (set : α → Bits) (start : Bits) : Bits :=
  items.foldl (fun sum item => sum.union (set item)) start

theorem has_unionOver {α : Type} {items : List α} {set : α → Bits} {start : Bits} {k place : Nat} :
    (unionOver items set start).has k place ↔
      start.has k place ∨ ∃ item ∈ items, (set item).has k place := by
  unfold unionOver
  induction items generalizing start with
  | nil => simp
  | cons _ _ ih => simp [ih, or_assoc]

/-- What `x` is where the digit of this level is `j`. -/
@[inline] def child (x : Bits) (level j : Nat) : Bits :=
  match x with
  | node l a b c d => if l = level then pick j a b c d else x
  | _ => x

theorem has_child {x : Bits} {level j k place : Nat} (h : digit level k place = j) :
    (x.child level j).has k place = x.has k place := by
  cases x <;> grind [child, has, pick]

/-- `x`, but `new` where the digit of this level is `j`. -/
def withChild (x : @& Bits) (level j : Nat) (new : Bits) : Bits :=
  match x, new with
  | empty, empty => empty
  | _, _ =>
    node level (if j = 0 then new else x.child level 0) (if j = 1 then new else x.child level 1)
      (if j = 2 then new else x.child level 2) (if j = 3 then new else x.child level 3)

theorem has_withChild (x new : Bits) (level j k place : Nat) :
    (x.withChild level j new).has k place =
      if digit level k place = j then new.has k place else x.has k place := by
  have : digit level k place < 4 := Nat.mod_lt _ (by decide)
  have := @has_child x level _ k place rfl
  unfold withChild
  split <;> grind [has, pick]

/-- Whether two indexes have the same last `depth` digits. -/
def alike (depth j k : Nat) : Prop :=
  ∀ d < depth, digit (indexLevel + d) k 0 = digit (indexLevel + d) j 0

/-- `x`, but `new` under the indexes that are like `j`. -/
def withIndex (x : @& Bits) (j : Nat) (new : @& Bits) : (depth : Nat) → Bits
  | 0 => new
  | d + 1 =>
    let level := indexLevel + d
    let at_ := digit level j 0
    x.withChild level at_ (withIndex (x.child level at_) j (new.child level at_) d)

open Classical in
theorem has_withIndex (x new : Bits) (depth j k place : Nat) :
    (x.withIndex j new depth).has k place =
      if alike depth j k then new.has k place else x.has k place := by
  induction depth generalizing x new with
  | zero => simp [withIndex, alike]
  | succ d ih =>
    have same : digit (indexLevel + d) k place = digit (indexLevel + d) k 0 := by grind [digit]
    have split : alike (d + 1) j k ↔ _ := Nat.forall_lt_succ_right
    simp only [withIndex, has_withChild, ih]
    by_cases h : digit (indexLevel + d) k place = digit (indexLevel + d) j 0
    · rw [has_child h, has_child h]; grind [alike]
    · grind

/-- The number of places that a diagram of this depth tells apart. -/
def span (depth : Nat) : Nat := 2 ^ (2 * depth + 8)

theorem span_succ (depth : Nat) : span (depth + 1) = span depth * 4 := by
  rw [span, span, ← Nat.pow_add _ _ 2]; congr 1

theorem span_pos (depth : Nat) : 0 < span depth := Nat.two_pow_pos _

theorem digit_place {level : Nat} (h : level < indexLevel) (k place : Nat) :
    digit level k place = place / span level % 4 := by
  simp [digit, h, span, Nat.shiftRight_eq_div_pow]

/-- The sets of one place, for the places below `count`. -/
def singles (count : Nat) : (depth : Nat) → Array Bits
  | 0 => .ofFn (n := 256) fun p =>
    let word (j : Nat) : UInt64 := if p.1 / 64 = j then .ofNat (2 ^ (p.1 % 64)) else 0
    leaf (word 0) (word 1) (word 2) (word 3)
  | d + 1 =>
    let lower := singles count d
    let width := span d
    .ofFn (n := min count (width * 4)) fun p =>
      empty.withChild d (p.1 / width % 4) (lower.getD (p.1 % width) empty)

theorem has_singles {count depth p : Nat} (shallow : depth ≤ indexLevel) (listed : p < count)
    (fits : p < span depth) (k place : Nat) :
    ((singles count depth).getD p empty).has k place ↔ place % span depth = p := by
  induction depth generalizing p with
  | zero =>
    have one : bit (.ofNat (2 ^ (p % 64))) place ↔ p % 64 = place % 64 := by
      rw [bit_eq, UInt64.toNat_ofNat', Nat.testBit_mod_two_pow, Nat.testBit_two_pow]
      simp; omega
    have none : bit 0 place = false := by simp [bit_eq]
    have : p < 256 := fits
    simp only [singles, Array.getD_eq_getD_getElem?, Array.getElem?_ofFn, this, dite_true,
      Option.getD_some, has, pick, show span 0 = 256 from rfl]
    grind
  | succ d ih =>
    rw [span_succ] at fits ⊢
    have lower := @ih (p % span d) (by omega) (Nat.lt_of_le_of_lt (Nat.mod_le ..) listed)
      (Nat.mod_lt _ (span_pos d))
    have : p < min count (span d * 4) := by omega
    rw [singles, Array.getD_eq_getD_getElem?, Array.getElem?_ofFn]
    simp only [this, dite_true, Option.getD_some, has_withChild, digit_place shallow, has,
      Bool.if_false_right, Bool.and_eq_true, decide_eq_true_eq, lower]
    constructor
    · intro ⟨high, low⟩
      rw [Nat.mod_mul, high, low, ← Nat.mod_mul, Nat.mod_eq_of_lt fits]
    · intro h
      simp [← h, Nat.mod_mul_right_div_self]

end Bits
end Verified
