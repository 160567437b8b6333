import Examples
import Verified.Theorem

/-! # The build fails unless the theorem is this one, and rests on Lean's standard axioms alone -/

open Verified

example : ∀ (inst : Instance) (certificate : Certificate) (claim : Claim),
    verify inst certificate = .ok claim → claim.Holds inst.graph inst.grammar :=
  verify_sound

/-- info: 'Verified.verify_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in
#print axioms verify_sound
