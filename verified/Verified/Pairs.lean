import Verified.Count
import Verified.Images

/-! # The selected pairs of a matrix: a list that proofs speak of, and its length -/

namespace Verified

variable {n : Nat} (places : Places n)

/-- The vertices of a side, once each. -/
def Side.list : Side → List Vertex
  | .every => List.range n
  | .only vertices => let set := places.setOf vertices; (List.range n).filter (places.has set 0)

theorem Side.mem_list {side : Side} {v : Vertex} : v ∈ side.list places ↔ v < n ∧ side.Has v := by
  cases side with
  | every => simp [list, Has]
  | only vertices =>
    simp only [list, Has, List.mem_filter, List.mem_range]
    exact and_congr_right fun h => Places.has_setOf (places.placed v h)

theorem Side.nodup_list (side : Side) : (side.list places).Nodup := by
  cases side
  · exact List.nodup_range
  · exact List.nodup_range.filter _

def countPairs (rows : Rows) (sources targets : Side) : Nat :=
  let selected := places.setOf (targets.list places)
  (sources.list places).foldl (fun sum s => sum + Bits.common places.depth 0 (rows.row s) selected) 0

/-- `countPairs` is the number of selected pairs that the matrix has. -/
theorem countPairs_spec (rows : Rows) (sources targets : Side) :
    ∃ pairs : List (Vertex × Vertex), pairs.length = countPairs places rows sources targets ∧
      pairs.Nodup ∧ ∀ s t, (s, t) ∈ pairs ↔
        (s < n ∧ sources.Has s) ∧ (t < n ∧ targets.Has t) ∧ places.has (rows.row s) 0 t := by
  let inRow (s : Vertex) := (targets.list places).filter (places.has (rows.row s) 0)
  have placed {t} (h : t ∈ targets.list places) : places.Placed t :=
    places.placed t ((Side.mem_list places).1 h).1
  have distinct (s : Vertex) : (inRow s).Nodup := (targets.nodup_list places).filter _
  have length (s : Vertex) : (inRow s).length =
      Bits.common places.depth 0 (rows.row s) (places.setOf (targets.list places)) := by
    rw [Bits.common_eq places.shallow, Bits.tally, List.countP_eq_length_filter,
      ← List.length_map places.place]
    refine List.Perm.length_eq ((List.perm_ext_iff_of_nodup ?_ (List.nodup_range.filter _)).2 ?_)
    · refine List.pairwise_map.2 ((distinct s).imp_of_mem fun ha hb ne same => ?_)
      have := placed (List.mem_filter.1 ha).1
      have := placed (List.mem_filter.1 hb).1
      grind
    · intro p
      simp only [inRow, List.mem_map, List.mem_filter, List.mem_range, Nat.zero_mul, Nat.zero_add,
        Bool.and_eq_true, Places.setOf, Bits.has_unionOver, Places.has]
      constructor
      · rintro ⟨t, ⟨listed, has⟩, rfl⟩
        have small := Nat.lt_of_lt_of_le (Places.place_lt (placed listed)) places.fits
        exact ⟨small, has, .inr ⟨t, listed, (Places.single_at small).2 ⟨placed listed, rfl⟩⟩⟩
      · rintro ⟨small, has, ⟨⟨⟩⟩ | ⟨t, listed, single⟩⟩
        obtain ⟨_, rfl⟩ := (Places.single_at small).1 single
        exact ⟨t, ⟨listed, has⟩, rfl⟩
  refine ⟨(sources.list places).flatMap fun s => (inRow s).map (s, ·), ?_, ?_, ?_⟩
  · simp [countPairs, length, List.sum_eq_foldl, List.foldl_map]
  · refine List.pairwise_flatMap.2 ⟨fun s _ => ?_, (sources.nodup_list places).imp (by grind)⟩
    exact List.pairwise_map.2 ((distinct s).imp (by simp))
  · intro s t
    simp only [inRow, List.mem_flatMap, List.mem_map, List.mem_filter, Side.mem_list]
    grind

end Verified
