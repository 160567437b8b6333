import Verified.Certificate
import Verified.Places

/-!
# A separator's matrix times any matrix

The image of a union is the union of its parts' images, so one pass over the sets gives a whole
product. The sets themselves are their images under the identity.
-/

namespace Verified

/-- A set for each row, or for each of the separator's sets. -/
abbrev Rows := Array Bits

@[inline] def Rows.row (rows : Rows) (i : Nat) : Bits := rows.getD i .empty

def Union.image (set : Union) (matrix earlier : Rows) : Bits :=
  Bits.unionOver set.members matrix.row (Bits.unionOver set.children earlier.row .empty)

/-- The images of the first `count` sets. One that is not `needed` is taken to be everything. -/
def images (sets : Array Union) (needed : Array Bool) (matrix : Rows) (count : Nat) : Rows :=
  count.fold (init := Array.emptyWithCapacity count) fun i _ earlier =>
    earlier.push (if needed.getD i true then (sets.getD i default).image matrix earlier else .all)

theorem images_succ (sets : Array Union) (needed : Array Bool) (matrix : Rows) (count : Nat) :
    images sets needed matrix (count + 1) = (images sets needed matrix count).push
      (if needed.getD count true
        then (sets.getD count default).image matrix (images sets needed matrix count) else .all) := by
  simp [images]

theorem size_images {sets : Array Union} {needed : Array Bool} {matrix : Rows} {count : Nat} :
    (images sets needed matrix count).size = count := by
  induction count with
  | zero => rfl
  | succ _ ih => rw [images_succ, Array.size_push, ih]

theorem Rows.row_push (rows : Rows) (last : Bits) (i : Nat) :
    Rows.row (rows.push last) i = if i = rows.size then last else rows.row i := by
  simp only [row, Array.getD_eq_getD_getElem?, Array.getElem?_push]
  split <;> rfl

/-- If each row that has one point under `a` has another under `b`, then so does each image. -/
theorem images_follow {sets : Array Union} {needed : Array Bool} {a b : Rows} {j p k q count : Nat}
    (h : ∀ v, (a.row v).has j p → (b.row v).has k q) (s : Nat) :
    ((images sets #[] a count).row s).has j p → ((images sets needed b count).row s).has k q := by
  induction count generalizing s with
  | zero => nofun
  | succ count ih =>
    simp only [images_succ, Rows.row_push, size_images]
    split
    · rw [if_pos (by simp)]
      split
      · simp only [Union.image, Bits.has_unionOver, Bits.has]; grind
      · exact fun _ => rfl
    · exact ih s

def Row.value (digits : Nat) (sets : Rows) (row : Row) : Bits :=
  row.entries.foldl (fun sum entry => sum.withIndex entry.1 (sets.row entry.2) digits)
    (sets.row row.otherwise)

/-- Under one index, a row is one of the sets. -/
theorem Row.value_eq (digits : Nat) (row : Row) (k : Index) :
    ∃ s, ∀ sets p, (row.value digits sets).has k p = (sets.row s).has k p := by
  simp only [value, List.foldl_eq_foldr_reverse]
  induction row.entries.reverse with
  | nil => exact ⟨_, fun _ _ => rfl⟩
  | cons entry _ ih =>
    have ⟨s, ih⟩ := ih
    by_cases h : Bits.alike digits entry.1 k
    · exact ⟨entry.2, fun _ _ => by rw [List.foldr_cons, Bits.has_withIndex, if_pos h]⟩
    · exact ⟨s, fun _ _ => by rw [List.foldr_cons, Bits.has_withIndex, if_neg h, ih]⟩

namespace Separator

@[inline] def matrix (separator : Separator) (x : Symbol) : Array Row :=
  separator.matrices.getD x #[]

/-- The sets that a matrix is made of. A mistake here could only reject a certificate. -/
def needs (separator : Separator) (x : Symbol) : Array Bool :=
  let mark (needed : Array Bool) (s : Nat) := needed.setIfInBounds s true
  let own := (separator.matrix x).foldl (init := .replicate separator.sets.size false)
    fun needed row => row.entries.foldl (mark · ·.2) (mark needed row.otherwise)
  separator.sets.size.foldRev (init := own) fun s _ needed =>
    if needed.getD s false then separator.sets[s].children.foldl mark needed else needed

/-- The matrix of `x`, with `sets` in place of the separator's. -/
def rows (separator : Separator) (sets : Rows) (x : Symbol) : Rows :=
  (separator.matrix x).map (·.value separator.indexDigits sets)

theorem row_rows (separator : Separator) (sets : Rows) (x u : Nat) :
    (separator.rows sets x).row u =
      ((separator.matrix x)[u]?.map (·.value separator.indexDigits sets)).getD .empty := by
  simp [rows, Rows.row]

/-- `M_x · right`. -/
def times (separator : Separator) (x : Symbol) (right : Rows) : Rows :=
  separator.rows (images separator.sets (separator.needs x) right separator.sets.size) x

end Separator
end Verified
