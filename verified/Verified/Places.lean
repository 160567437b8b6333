import Verified.Bits
import Verified.Checking

/-! # Where each vertex, and each node that is tracked, lies in a set -/

namespace Verified

/-- The numbers below `n`, and perhaps others, each have a place of their own. -/
structure Places (n : Nat) where
  depth : Nat
  placeOf : Array Nat
  order : Array Nat
  singles : Array Bits
  shallow : depth ≤ indexLevel
  fits : order.size ≤ Bits.span depth
  singles_eq : singles = Bits.singles order.size depth
  placed : ∀ v < n, order[placeOf.getD v 0]? = some v

def Places.make (n : Nat) (order : Array Nat) : Except String (Places n) := do
  let depth := ((order.size - 1).log2 - 6) / 2
  let placeOf := order.size.fold (fun place _ all => all.setIfInBounds order[place] place)
    (Array.replicate (order.foldl max 0 + 1) 0)
  let ⟨sized⟩ ← require (depth ≤ indexLevel ∧ order.size ≤ Bits.span depth) "too many places"
  let ⟨placed⟩ ← checkInOrder n fun v _ _ =>
    require (order[placeOf.getD v 0]? = some v) "a vertex has no place"
  return ⟨depth, placeOf, order, Bits.singles order.size depth, sized.1, sized.2, rfl, placed⟩

namespace Places

variable {n : Nat} (places : Places n)

@[inline] def place (v : Nat) : Nat := places.placeOf.getD v 0

abbrev Placed (v : Nat) : Prop := places.order[places.place v]? = some v

/-- Whether `set` has `v` under the index `k`. -/
@[inline] def has (set : Bits) (k v : Nat) : Bool := set.has k (places.place v)

/-- The set of `v` alone, or the empty set if it has no place. -/
def single (v : Nat) : Bits :=
  if places.Placed v then places.singles.getD (places.place v) .empty else .empty

variable {places}

theorem place_lt {v : Nat} (h : places.Placed v) : places.place v < places.order.size :=
  (Array.getElem?_eq_some_iff.1 h).1

theorem single_at {v k p : Nat} (small : p < Bits.span places.depth) :
    (places.single v).has k p ↔ places.Placed v ∧ p = places.place v := by
  unfold single
  split
  next h =>
    rw [places.singles_eq, Bits.has_singles places.shallow (place_lt h)
      (Nat.lt_of_lt_of_le (place_lt h) places.fits), Nat.mod_eq_of_lt small]
    exact (and_iff_right h).symm
  next h => exact ⟨nofun, fun both => absurd both.1 h⟩

theorem has_single {v w k : Nat} (h : places.Placed w) :
    places.has (places.single v) k w ↔ v = w := by
  rw [has, single_at (Nat.lt_of_lt_of_le (place_lt h) places.fits)]
  grind

@[simp] theorem has_empty {k v : Nat} : places.has .empty k v = false := rfl

@[simp] theorem has_union {x y : Bits} {k v : Nat} :
    places.has (x.union y) k v = (places.has x k v || places.has y k v) := Bits.has_union ..

/-- The set of the listed numbers. -/
def setOf (places : Places n) (list : List Nat) : Bits := Bits.unionOver list places.single .empty

theorem has_setOf {list : List Nat} {k v : Nat} (h : places.Placed v) :
    places.has (places.setOf list) k v ↔ v ∈ list := by
  have single (u : Nat) := has_single (v := u) (k := k) h
  simp only [has] at single
  simp [has, setOf, Bits.has_unionOver, single, Bits.has]

end Places
end Verified
