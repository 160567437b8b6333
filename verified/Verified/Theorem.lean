import Verified.Separator
import Verified.Steps
import Verified.WalkScheme

/-! # From a certificate to a claim, and the theorem -/

namespace Verified

def checkAnswers (inst : Instance) {places : Places inst.graph.size} (scheme : Array Production)
    (hold : ∀ p ∈ scheme, p.Holds inst) (upper : Option (UpperBound inst places))
    (answers : List Answer) : Check ((Claim.answers answers).Holds inst.graph inst.grammar) :=
  let joined := Lookup.of (joinedPairs inst scheme)
  let start := inst.symbolName inst.grammar.start
  checkEach answers fun
    | ⟨s, t, true⟩ => do
      let ⟨walk⟩ ← require (joined.table.get.contains (s, t))
        s!"W8: the walk scheme has no walk of `{start}` from {inst.vertexName s} to \
          {inst.vertexName t}"
      proved (iff_of_true (reachable_of_joined hold (joined.sound walk)) rfl)
    | ⟨s, t, false⟩ => do
      let some ⟨rows, all⟩ := upper | throw "S4: the claim needs a separator, and there is none"
      let ⟨absent⟩ ← require (¬places.has (rows.row s) 0 t)
        s!"S5: the separator's matrix of `{start}` has the pair {inst.vertexName s} \
          {inst.vertexName t}"
      proved (iff_of_false (fun h => absent (all s t h).2) nofun)

def prove (inst : Instance) (certificate : Certificate) :
    Except String { claim : Claim // claim.Holds inst.graph inst.grammar } := do
  let edges := Lookup.of inst.graph.edges
  let rules := Lookup.of inst.grammar.rules
  let places ← Places.make inst.graph.size certificate.order
  let ⟨hold⟩ ← checkWalkScheme inst edges rules certificate.scheme
  let upper ← certificate.separator.mapM (checkSeparator inst places)
  match certificate.goal, upper with
  | .answers answers, upper =>
    let ⟨right⟩ ← checkAnswers inst certificate.scheme hold upper answers
    return ⟨_, right⟩
  | _, none => throw "S4: the claim needs a separator, and there is none"
  | .atMost sources targets, some ⟨rows, all⟩ =>
    return ⟨.atMost sources targets (countPairs places rows sources targets), by
      have ⟨pairs, length, _, mem⟩ := countPairs_spec places rows sources targets
      exact ⟨pairs, length, fun s t ⟨source, target, h⟩ =>
        (mem s t).2 ⟨⟨h.1, source⟩, ⟨(all s t h).1, target⟩, (all s t h).2⟩⟩⟩
  | .exactly sources targets, some ⟨rows, all⟩ =>
    let ⟨lower⟩ ← certificate.rowScheme.check inst places edges rules rows sources targets
    return ⟨.exactly sources targets (countPairs places rows sources targets), by
      have ⟨pairs, length, distinct, mem⟩ := countPairs_spec places rows sources targets
      refine ⟨pairs, length, distinct, fun s t => Iff.trans ⟨?_, ?_⟩ (mem s t).symm⟩
      · exact fun ⟨source, target, h⟩ => ⟨⟨h.1, source⟩, ⟨(all s t h).1, target⟩, (all s t h).2⟩
      · exact fun ⟨source, target, has⟩ => ⟨source.2, target.2,
          lower s ((Side.mem_list places).2 source) t ((Side.mem_list places).2 target) has⟩⟩

/-- What the program runs. It gives the claim that it verified, or the condition that fails. -/
def verify (inst : Instance) (certificate : Certificate) : Except String Claim :=
  (prove inst certificate).map (·.1)

theorem verify_sound (inst : Instance) (certificate : Certificate) (claim : Claim) :
    verify inst certificate = .ok claim → claim.Holds inst.graph inst.grammar := by
  unfold verify
  cases prove inst certificate with
  | error => nofun
  | ok proved => rintro ⟨⟩; exact proved.2

end Verified
