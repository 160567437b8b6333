/-!
# Checks that return their proof

A `Check p` fails with the condition that does not hold, or else proves `p`. Proofs are erased when
the program is compiled. Every loop here runs in constant stack.
-/

namespace Verified

scoped notation:max "Check " p:max => Except String (PLift p)

@[inline] def proved {p : Prop} (proof : p) : Check p := .ok ⟨proof⟩

@[macro_inline] def require (p : Prop) [Decidable p] (otherwise : String) : Check p :=
  if h : p then .ok ⟨h⟩ else .error otherwise

/-- Takes `state` through the numbers from `i` up to `n`, keeping an invariant. -/
@[specialize] def iterate {σ : Type} {Inv : Nat → σ → Prop} (n : Nat)
    (step : (i : Nat) → i < n → { s : σ // Inv i s } → Except String (Subtype (Inv (i + 1))))
    (i : Nat) (le : i ≤ n) (state : Subtype (Inv i)) : Except String (Subtype (Inv n)) :=
  if h : i < n then
    match step i h state with
    | .ok next => iterate n step (i + 1) h next
    | .error reason => .error reason
  else .ok ⟨state.1, Nat.le_antisymm le (Nat.not_lt.1 h) ▸ state.2⟩

/-- Checks each number below `n`, and may use what was proved of the earlier ones. -/
@[inline] def checkInOrder {P : Nat → Prop} (n : Nat)
    (check : (i : Nat) → i < n → (∀ j < i, P j) → Check (P i)) : Check (∀ i < n, P i) := do
  let all ← iterate (σ := Unit) (Inv := fun i _ => ∀ j < i, P j) n
    (fun i h earlier => do
      let ⟨this⟩ ← check i h earlier.2
      return ⟨(), fun j _ => if e : j = i then e ▸ this else earlier.2 j (by omega)⟩)
    0 (Nat.zero_le n) ⟨(), nofun⟩
  proved all.2

@[specialize] def checkEach {α : Type} {P : α → Prop} (list : List α)
    (check : (a : α) → Check (P a)) : Check (∀ a ∈ list, P a) :=
  go list id
where
  @[specialize] go (rest : List α) (done : (∀ a ∈ rest, P a) → ∀ a ∈ list, P a) :
      Check (∀ a ∈ list, P a) :=
    match rest with
    | [] => proved (done nofun)
    | a :: rest =>
      match check a with
      | .ok ⟨h⟩ => go rest fun others => done (List.forall_mem_cons.2 ⟨h, others⟩)
      | .error reason => .error reason

end Verified
