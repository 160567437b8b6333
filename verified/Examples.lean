import Verified.Spec

/-!
# The specification can be met, and can fail

For `S -> call_i ret_i` and the edges `0 1 call_7`, `1 2 ret_7` and `1 3 ret_8`. The proofs use
the definitions alone, and nothing of the checker.
-/

namespace Verified.Examples

/-- `S` is 0, `call_i` is 1 and `ret_i` is 2. -/
def grammar : Grammar :=
  { isTerminal := (· != 0), isIndexed := (· != 0), rules := [⟨0, [1, 2]⟩], start := 0 }

def graph : Graph := ⟨4, [⟨0, ⟨1, some 7⟩, 1⟩, ⟨1, ⟨2, some 7⟩, 2⟩, ⟨1, ⟨2, some 8⟩, 3⟩]⟩

theorem call_returns : Reachable graph grammar 0 2 :=
  ⟨by decide, [⟨1, some 7⟩, ⟨2, some 7⟩], 7,
    .step (v := 1) (by decide) (.step (by decide) .stay),
    .rule (j := 7) (body := [1, 2]) (by decide) (fun _ => rfl)
      (.terminal rfl (.terminal rfl .nil)) .nil⟩

theorem derives_terminal {k x rest word} (is : x ≠ 0) (h : Derives grammar k (x :: rest) word) :
    ∃ others, word = ⟨x, some k⟩ :: others ∧ Derives grammar k rest others := by
  cases h with
  | terminal _ more => exact ⟨_, by simp [Grammar.letter, grammar, is], more⟩
  | rule rule => simp [grammar, is] at rule

theorem only_pair {s t} : Reachable graph grammar s t → s = 0 ∧ t = 2 := by
  intro ⟨_, _, _, walk, derives⟩
  cases derives with
  | terminal is => cases is
  | rule rule _ body rest =>
    obtain ⟨_, rfl⟩ := Rule.mk.inj (List.mem_singleton.1 rule)
    obtain ⟨_, rfl, second⟩ := derives_terminal (by decide) body
    obtain ⟨_, rfl, last⟩ := derives_terminal (by decide) second
    cases last; cases rest
    have .step call (.step ret .stay) := walk
    simp [graph] at call ret
    omega

theorem true_claim : (Claim.exactly .every .every 1).Holds graph grammar :=
  ⟨[(0, 2)], rfl, by simp, fun s t =>
    ⟨fun h => by simpa using only_pair h.2.2, by simp +contextual [Side.Has, call_returns]⟩⟩

/-- There is a walk from 0 to 3, but its call and return do not match. -/
theorem false_answer : ¬(Claim.answers [⟨0, 3, true⟩]).Holds graph grammar := fun h =>
  absurd (only_pair ((h _ List.mem_cons_self).2 rfl)) (by decide)

theorem false_bound : ¬(Claim.atMost .every .every 0).Holds graph grammar := fun ⟨_, zero, all⟩ =>
  Nat.ne_of_gt (List.length_pos_of_mem (all 0 2 ⟨trivial, trivial, call_returns⟩)) zero

end Verified.Examples
