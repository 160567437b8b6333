import Verified.Certificate
import Verified.Checking
import Verified.Facts

/-! # Walk schemes: each production is an edge, or follows from earlier ones by a rule -/

namespace Verified

/-- A production without an index is a fact under every index. -/
def Production.Holds (inst : Instance) (p : Production) : Prop :=
  ∀ k, p.index = none ∨ p.index = some k → inst.fact p.symbol k p.source p.target

def joinUp (source target : Vertex) : List Production → Bool
  | [] => source == target
  | part :: rest => part.source == source && joinUp part.target target rest

theorem word_of_joinUp {inst : Instance} {parts : List Production} {k u v : Nat}
    (facts : ∀ part ∈ parts, inst.fact part.symbol k part.source part.target)
    (joined : joinUp u v parts) : inst.fact.word k (parts.map (·.symbol)) u v := by
  induction parts generalizing u with
  | nil => simpa [joinUp, Meaning.word] using joined
  | cons part rest ih =>
    simp only [joinUp, Bool.and_eq_true, beq_iff_eq] at joined
    exact ⟨_, joined.1 ▸ facts part (by simp), ih (fun p h => facts p (by simp [h])) joined.2⟩

def checkEdge (inst : Instance) (edges : Lookup inst.graph.edges) (p : Production)
    (is : inst.grammar.isTerminal p.symbol) : Check (p.Holds inst) := do
  let ⟨edge⟩ ← require
    (p.parts = [] ∧ p.index.isSome = inst.grammar.isIndexed p.symbol ∧
      edges.table.get.contains ⟨p.source, ⟨p.symbol, p.index⟩, p.target⟩)
    s!"W3: it is not an edge {inst.vertexName p.source} {inst.vertexName p.target} \
      {inst.symbolName p.symbol} of the graph, with its index and no parts"
  proved fun k index => Instance.fact_of_edge is <| by
    have : inst.grammar.letter p.symbol k = ⟨p.symbol, p.index⟩ := by
      rw [Grammar.letter, ← edge.2.1]; rcases index with h | h <;> simp [h]
    exact this ▸ edges.sound edge.2.2

def checkRule (inst : Instance) (rules : Lookup inst.grammar.rules) (p : Production)
    (parts : List Production) (hold : ∀ part ∈ parts, part.Holds inst) : Check (p.Holds inst) := do
  let rule : Rule := ⟨p.symbol, parts.map (·.symbol)⟩
  let ⟨known⟩ ← require (rules.table.get.contains rule)
    s!"W5: the grammar has no rule `{inst.spell rule}`"
  let shared := if inst.grammar.isIndexed p.symbol then p.index else parts.findSome? (·.index)
  let ⟨same⟩ ← require (parts.all fun part => part.index = none ∨ part.index = shared)
    s!"W6: the symbols of `{inst.spell rule}` do not share one index"
  let ⟨joined⟩ ← require (joinUp p.source p.target parts)
    s!"W7: the parts of `{inst.spell rule}` do not join up"
  proved fun k index => by
    refine Instance.fact_of_rule (j := shared.getD k) (rules.sound known) ?_
      (word_of_joinUp (fun part h => hold part h _ ?_) joined)
    · intro indexed
      rcases index with h | h <;> simp [shared, indexed, h]
    · have := of_decide_eq_true (List.all_eq_true.1 same part h)
      generalize shared = shared at this
      cases shared <;> simp_all

/-- W3 to W7. -/
def checkWalkScheme (inst : Instance) (edges : Lookup inst.graph.edges)
    (rules : Lookup inst.grammar.rules) (scheme : Array Production) :
    Check (∀ p ∈ scheme, p.Holds inst) := do
  let ⟨all⟩ ← checkInOrder (P := fun i => ∀ p, scheme[i]? = some p → p.Holds inst) scheme.size
    fun i _ earlier => Except.mapError (fun reason => s!"{reason} (production {i})") do
      let p := scheme[i]
      let ⟨holds⟩ ← if is : inst.grammar.isTerminal p.symbol then checkEdge inst edges p is else do
        let ⟨before⟩ ← require (p.parts.all (· < i)) "W4: a part does not come before it"
        checkRule inst rules p (p.parts.filterMap (scheme[·]?)) fun part h => by
          have ⟨j, listed, found⟩ := List.mem_filterMap.1 h
          exact earlier j (by simpa using List.all_eq_true.1 before j listed) part found
      proved (by grind)
  proved fun p h => have ⟨i, lt, e⟩ := Array.getElem_of_mem h; all i lt p (by simp [← e])

/-- The pairs that a scheme joins by the start symbol. -/
def joinedPairs (inst : Instance) (scheme : Array Production) : List (Vertex × Vertex) :=
  scheme.toList.filterMap fun p =>
    if p.symbol = inst.grammar.start ∧ p.source < inst.graph.size then some (p.source, p.target)
    else none

theorem reachable_of_joined {inst : Instance} {scheme : Array Production} {s t : Vertex}
    (hold : ∀ p ∈ scheme, p.Holds inst) (h : (s, t) ∈ joinedPairs inst scheme) :
    Reachable inst.graph inst.grammar s t := by
  simp only [joinedPairs, List.mem_filterMap, Option.ite_none_right_eq_some, Option.some.injEq,
    Prod.mk.injEq, Array.mem_toList_iff] at h
  obtain ⟨p, listed, ⟨start, vertex⟩, rfl, rfl⟩ := h
  exact Instance.reachable_of_fact vertex
    (start ▸ hold p listed (p.index.getD 0) (by cases p.index <;> simp))

end Verified
