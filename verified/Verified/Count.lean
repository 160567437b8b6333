import Verified.Bits

/-! # Counting the places that two sets share, a word at a time -/

namespace Verified.Bits

/-- How many of the `n` numbers from `first` on pass the test. -/
def tally (test : Nat → Bool) (first n : Nat) : Nat := (List.range n).countP fun i => test (first + i)

theorem tally_add (test : Nat → Bool) (first m n : Nat) :
    tally test first (m + n) = tally test first m + tally test (first + m) n := by
  simp [tally, List.range_add, List.countP_map, Function.comp_def, Nat.add_assoc]

theorem tally_quarters (test : Nat → Bool) (block n : Nat) :
    tally test (block * (n * 4)) (n * 4) =
      tally test ((block * 4 + 0) * n) n + tally test ((block * 4 + 1) * n) n +
        tally test ((block * 4 + 2) * n) n + tally test ((block * 4 + 3) * n) n := by
  have first (j : Nat) : (block * 4 + j) * n = block * (n * 4) + j * n := by grind
  simp only [first]
  generalize block * (n * 4) = start
  rw [show n * 4 = 3 * n + n by omega, tally_add, Nat.succ_mul 2, tally_add, Nat.succ_mul 1,
    tally_add]
  simp

theorem tally_congr {test other : Nat → Bool} {first start n : Nat}
    (h : ∀ i < n, test (first + i) = other (start + i)) : tally test first n = tally other start n :=
  List.countP_congr fun i hi => by rw [h i (List.mem_range.1 hi)]

def byteCounts : Array Nat := .ofFn (n := 256) fun byte => tally byte.1.testBit 0 8

@[inline] def countByte (word : UInt64) (first : UInt64) : Nat :=
  byteCounts.getD ((word >>> first) % 256).toNat 0

theorem countByte_eq (word first : UInt64) (h : first.toNat < 64) :
    countByte word first = tally word.toNat.testBit first.toNat 8 := by
  have small : ((word >>> first) % 256).toNat < 256 := by simp; omega
  rw [countByte, byteCounts, Array.getD_eq_getD_getElem?, Array.getElem?_ofFn, dif_pos small]
  refine tally_congr fun i hi => ?_
  have := Nat.testBit_mod_two_pow (word.toNat >>> first.toNat) 8 i
  simp_all [Nat.mod_eq_of_lt h]

def countWord (word : UInt64) : Nat :=
  if word = 0 then 0 else if word = 0xffffffffffffffff then 64 else
    countByte word 0 + countByte word 8 + countByte word 16 + countByte word 24 +
      countByte word 32 + countByte word 40 + countByte word 48 + countByte word 56

theorem countWord_eq (word : UInt64) : countWord word = tally word.toNat.testBit 0 64 := by
  unfold countWord
  split
  · subst word; decide
  split
  · subst word; decide
  rw [show 64 = 8 + 8 + 8 + 8 + 8 + 8 + 8 + 8 from rfl]
  simp only [tally_add]
  repeat rw [countByte_eq _ _ (by decide)]
  rfl

/-- The common places of `x` and `y`, under index 0, in the span of this depth numbered `block`. -/
def common (depth block : Nat) (x y : @& Bits) : Nat :=
  match depth, x, y with
  | _, empty, _ | _, _, empty => 0
  | 0, leaf a b c d, leaf a' b' c' d' =>
    countWord (a &&& a') + countWord (b &&& b') + countWord (c &&& c') + countWord (d &&& d')
  | 0, x, y => tally (fun p => x.has 0 p && y.has 0 p) (block * span 0) (span 0)
  | l + 1, x, y =>
    common l (block * 4 + 0) (x.child l 0) (y.child l 0) +
      common l (block * 4 + 1) (x.child l 1) (y.child l 1) +
      common l (block * 4 + 2) (x.child l 2) (y.child l 2) +
      common l (block * 4 + 3) (x.child l 3) (y.child l 3)

theorem common_eq {depth : Nat} (shallow : depth ≤ indexLevel) (block : Nat) (x y : Bits) :
    common depth block x y =
      tally (fun p => x.has 0 p && y.has 0 p) (block * span depth) (span depth) := by
  fun_induction common depth block x y
  case case1 | case2 => simp [tally, has]
  case case3 block a b c d a' b' c' d' =>
    rw [show span 0 = 64 * 4 from rfl, tally_quarters]
    simp only [countWord_eq]
    have word (j : Nat) (hj : j < 4) :
        tally (pick j a b c d &&& pick j a' b' c' d').toNat.testBit 0 64 =
          tally (fun p => (leaf a b c d).has 0 p && (leaf a' b' c' d').has 0 p)
            ((block * 4 + j) * 64) 64 := by
      refine tally_congr fun i hi => ?_
      have high : ((block * 4 + j) * 64 + i) / 64 % 4 = j := by omega
      have low : ((block * 4 + j) * 64 + i) % 64 = i := by omega
      simp only [has, bit_eq, high, low]
      simp
    rw [← word 0 (by decide), ← word 1 (by decide), ← word 2 (by decide), ← word 3 (by decide)]
    rfl
  case case4 => rfl
  case case5 block l x y _ _ ih0 ih1 ih2 ih3 =>
    have quarter (j : Nat) (hj : j < 4) :
        tally (fun p => (x.child l j).has 0 p && (y.child l j).has 0 p)
            ((block * 4 + j) * span l) (span l) =
          tally (fun p => x.has 0 p && y.has 0 p) ((block * 4 + j) * span l) (span l) := by
      refine tally_congr fun i hi => ?_
      have : digit l 0 ((block * 4 + j) * span l + i) = j := by
        rw [digit_place shallow, Nat.mul_comm _ (span l), Nat.mul_add_div (span_pos l),
          Nat.div_eq_of_lt hi]
        omega
      rw [has_child this, has_child this]
    have h : l ≤ indexLevel := by omega
    rw [ih0 h, ih1 h, ih2 h, ih3 h, span_succ, tally_quarters, quarter 0 (by decide),
      quarter 1 (by decide), quarter 2 (by decide), quarter 3 (by decide)]

end Verified.Bits
