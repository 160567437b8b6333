import Verified.Certificate
import Verified.Places

/-! # Classes of nodes that have one row, and for each a set of nodes whose rows it includes -/

namespace Verified

variable {n : Nat} {places : Places n} {row : Nat → Vertex → Prop}

def Includes (row : Nat → Vertex → Prop) (a b : Nat) : Prop := ∀ v, row b v → row a v

/-- The row of `a` includes that of each node in the set. -/
def Covers (places : Places n) (row : Nat → Vertex → Prop) (a : Nat) (set : Bits) : Prop :=
  ∀ c, places.Placed c → places.has set 0 c → Includes row a c

theorem getD_set {α : Type} (array : Array α) (i j : Nat) (new other : α) :
    (array.setIfInBounds i new).getD j other = array.getD j other ∨
      j = i ∧ (array.setIfInBounds i new).getD j other = new := by
  simp only [Array.getD_eq_getD_getElem?]; grind

structure Classes (places : Places n) (row : Nat → Vertex → Prop) where
  parents : Array Nat
  /-- The lighter class goes under the heavier, which keeps the way to a root short. -/
  weights : Array Nat
  sets : Array Bits
  /-- The last step that met each class, counted from 1. -/
  met : Array Nat
  same : ∀ a, row (parents.getD a a) = row a
  covers : ∀ a, Covers places row a (sets.getD a .empty)

namespace Classes

def make (places : Places n) (row : Nat → Vertex → Prop) (count : Nat) : Classes places row where
  parents := .range count
  weights := .replicate count 1
  sets := .ofFn (n := count) fun a => places.single a
  met := .replicate count 0
  same a := by by_cases h : a < count <;> simp [h]
  covers a c placed := by
    by_cases h : a < count <;> simp +contextual [h, Places.has_single placed, Includes]

def climb (parents : Array Nat) (a : Nat) : (fuel : Nat) → Nat
  | 0 => a
  | fuel + 1 => let parent := parents.getD a a; if parent = a then a else climb parents parent fuel

@[inline] def find (classes : Classes places row) (a : Nat) : Nat := climb classes.parents a 64

theorem row_find (classes : Classes places row) (a : Nat) : row (classes.find a) = row a := by
  unfold find
  generalize 64 = fuel
  fun_induction climb classes.parents a fuel
  · rfl
  · rfl
  next ih => exact ih.trans (classes.same _)

def setOf (classes : Classes places row) (a : Nat) : Bits :=
  classes.sets.getD (classes.find a) .empty

theorem covers_setOf (classes : Classes places row) (a : Nat) :
    Covers places row a (classes.setOf a) := by
  intro c placed has v h
  exact classes.row_find a ▸ classes.covers _ c placed has v h

def join (classes : Classes places row) (light heavy : Nat) (same : row heavy = row light) :
    Classes places row :=
  let weight := classes.weights.getD light 0
  { classes with
    parents := classes.parents.setIfInBounds light heavy
    weights := classes.weights.modify heavy (· + weight)
    same := fun a => by
      rcases getD_set classes.parents light a heavy a with h | ⟨rfl, h⟩
      · rw [h, classes.same]
      · rw [h, same] }

/-- No step after `step` has met a class. -/
abbrev After (places : Places n) (row : Nat → Vertex → Prop) (step : Nat) :=
  { classes : Classes places row // ∀ c, classes.met.getD c 0 ≤ step }

/-- The rest of a step. The root includes each class that was met, and so the set `gained`. -/
def follow (step : Nat) (links : List Link) (classes : Classes places row) (root : Nat)
    (gained : Bits) (sound : ∀ link ∈ links, Includes row link.source link.target)
    (covered : Covers places row root gained)
    (met : ∀ c, classes.met.getD c 0 ≤ step ∧ (classes.met.getD c 0 = step → Includes row root c)) :
    Except String (After places row step) :=
  match links with
  | [] =>
    .ok ⟨{ classes with
      sets := classes.sets.setIfInBounds root gained
      covers := fun a => by
        rcases getD_set classes.sets root a gained .empty with h | ⟨rfl, h⟩
        · rw [h]; exact classes.covers a
        · rwa [h] }, fun c => (met c).1⟩
  | link :: rest =>
    let source := classes.find link.source
    let target := classes.find link.target
    have others := fun other h => sound other (List.mem_cons_of_mem _ h)
    have linked : Includes row source target := by
      rw [Includes, classes.row_find, classes.row_find]; exact sound link List.mem_cons_self
    if known : classes.met.getD source 0 = step then
      have above := (met source).2 known
      if back : target = root then
        have same : row root = row source :=
          funext fun v => propext ⟨fun h => linked v (back ▸ h), above v⟩
        if source = root then follow step rest classes root gained others covered met
        else if classes.weights.getD source 0 ≤ classes.weights.getD root 0 then
          follow step rest (classes.join source root same) root gained others covered met
        else
          follow step rest (classes.join root source same.symm) source gained others
            (by simpa only [Covers, Includes, same] using covered)
            (by simpa only [Includes, same, join] using met)
      else if classes.met.getD target 0 = step then
        follow step rest classes root gained others covered met
      else
        have reached : Includes row root target := fun v h => above v (linked v h)
        let more := gained.union (classes.sets.getD target .empty)
        follow step rest { classes with met := classes.met.setIfInBounds target step } root more
          others
          (fun c placed has v h => by
            rcases Bool.or_eq_true .. ▸ Places.has_union ▸ has with has | has
            · exact covered c placed has v h
            · exact reached v (classes.covers target c placed has v h))
          (fun c => by
            rcases getD_set classes.met target c step 0 with h | ⟨rfl, h⟩
            · simpa only [h] using met c
            · exact ⟨Nat.le_of_eq h, fun _ => reached⟩)
    else .error "E7: a link is from a class that the step has not met"

/-- E7, and the effect of a step whose links are true. -/
def step {done : Nat} (state : After places row done) (links : List Link)
    (sound : ∀ link ∈ links, Includes row link.source link.target) :
    Except String (After places row (done + 1)) :=
  let ⟨classes, earlier⟩ := state
  match links.head? with
  | none => .ok ⟨classes, fun c => Nat.le_succ_of_le (earlier c)⟩
  | some first =>
    let root := classes.find first.source
    let own := classes.sets.getD root .empty
    follow (done + 1) links { classes with met := classes.met.setIfInBounds root (done + 1) } root
      own sound (classes.covers root) fun c => by
        have := earlier c
        rcases getD_set classes.met root c (done + 1) 0 with h | ⟨rfl, h⟩
        · simp only [h]; exact ⟨by omega, by omega⟩
        · exact ⟨Nat.le_of_eq h, fun _ _ => id⟩

end Classes
end Verified
