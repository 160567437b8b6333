import Std.Data.HashSet
import Verified.Spec

/-! # An instance, and the facts that hold in it -/

namespace Verified

/-- The question, with the names that messages use. The names take no part in any proof. -/
structure Instance where
  graph : Graph
  grammar : Grammar
  vertexNames : Array String
  symbolNames : Array String
  indexNames : Array String

theorem Walk.append {graph : Graph} {u v w : Vertex} {first rest : List Letter}
    (h : Walk graph u first v) (more : Walk graph v rest w) : Walk graph u (first ++ rest) w := by
  induction h with
  | stay => exact more
  | step edge _ ih => exact .step edge (ih more)

theorem Walk.split {graph : Graph} {u w : Vertex} {first rest : List Letter}
    (h : Walk graph u (first ++ rest) w) : ∃ v, Walk graph u first v ∧ Walk graph v rest w := by
  induction first generalizing u with
  | nil => exact ⟨u, .stay, h⟩
  | cons _ _ ih =>
    let .step edge more := h
    have ⟨v, before, after⟩ := ih more
    exact ⟨v, .step edge before, after⟩

theorem Derives.append {grammar : Grammar} {k : Index} {α β : List Symbol} {x y : List Letter}
    (h : Derives grammar k α x) (more : Derives grammar k β y) :
    Derives grammar k (α ++ β) (x ++ y) := by
  induction h with
  | nil => exact more
  | terminal is _ ih => exact .terminal is (ih more)
  | rule rule index body _ _ ih => exact List.append_assoc .. ▸ .rule rule index body (ih more)

/-- A relation on the vertices for each symbol and index. -/
abbrev Meaning := Symbol → Index → Vertex → Vertex → Prop

/-- The product of the relations of a word's symbols. -/
def Meaning.word (m : Meaning) (k : Index) : List Symbol → Vertex → Vertex → Prop
  | [], u, w => u = w
  | x :: rest, u, w => ∃ v, m x k u v ∧ m.word k rest v w

@[simp] theorem Meaning.word_one {m : Meaning} {k x u v : Nat} : m.word k [x] u v ↔ m x k u v := by
  simp [word]

theorem Meaning.word_append {m : Meaning} {k u w : Nat} {α β : List Symbol} :
    m.word k (α ++ β) u w ↔ ∃ v, m.word k α u v ∧ m.word k β v w := by
  induction α generalizing u with
  | nil => simp [word]
  | cons _ _ ih => simp only [List.cons_append, word, ih]; grind

theorem Meaning.word_congr {m m' : Meaning} {k k' : Index} {α : List Symbol}
    (h : ∀ x ∈ α, m x k = m' x k') : m.word k α = m'.word k' α := by
  induction α with
  | nil => rfl
  | cons x _ ih =>
    funext u w
    simp only [word, h x (by simp), ih fun y hy => h y (by simp [hy])]

namespace Instance

/-- `X[k](u, v)`. -/
def fact (inst : Instance) : Meaning := fun x k u v =>
  ∃ word, Walk inst.graph u word v ∧ Derives inst.grammar k [x] word

variable {inst : Instance} {x j k u v : Nat}

theorem fact_of_edge (is : inst.grammar.isTerminal x)
    (edge : ⟨u, inst.grammar.letter x k, v⟩ ∈ inst.graph.edges) : inst.fact x k u v :=
  ⟨_, .step edge .stay, .terminal is .nil⟩

theorem fact_of_rule {body : List Symbol} (rule : ⟨x, body⟩ ∈ inst.grammar.rules)
    (index : inst.grammar.isIndexed x → j = k) (parts : inst.fact.word j body u v) :
    inst.fact x k u v := by
  have ⟨word, walk, derives⟩ : ∃ word, Walk inst.graph u word v ∧
      Derives inst.grammar j body word := by
    clear rule
    induction body generalizing u with
    | nil => exact ⟨[], parts ▸ .stay, .nil⟩
    | cons _ _ ih =>
      have ⟨_, ⟨_, walk, derives⟩, rest⟩ := parts
      have ⟨_, more, others⟩ := ih rest
      exact ⟨_, walk.append more, derives.append others⟩
  exact ⟨word ++ [], by simpa using walk, .rule rule index derives .nil⟩

/-- The facts of a symbol that is not indexed are the same under each index. -/
theorem fact_plain (plain : inst.grammar.isIndexed x = false) (j k : Index) :
    inst.fact x j = inst.fact x k := by
  have move {j k u v} : inst.fact x j u v → inst.fact x k u v := by
    intro ⟨word, walk, derives⟩
    refine ⟨word, walk, ?_⟩
    cases derives with
    | terminal is rest =>
      cases rest
      simpa [Grammar.letter, plain] using Derives.terminal (k := k) is .nil
    | rule rule _ body rest => cases rest; exact .rule rule (by simp [plain]) body .nil
  funext u v
  exact propext ⟨move, move⟩

theorem reachable_of_fact (vertex : u < inst.graph.size) (h : inst.fact inst.grammar.start k u v) :
    Reachable inst.graph inst.grammar u v :=
  have ⟨word, both⟩ := h
  ⟨vertex, word, k, both⟩

def vertexName (inst : Instance) (v : Vertex) : String := inst.vertexNames.getD v "?"

def symbolName (inst : Instance) (x : Symbol) : String := inst.symbolNames.getD x s!"#{x}"

def spell (inst : Instance) (rule : Rule) : String :=
  let body := if rule.body.isEmpty then ["eps"] else rule.body.map inst.symbolName
  " ".intercalate (inst.symbolName rule.head :: "->" :: body)

end Instance

/-- A quick test of membership in a list. The table is built when it is first used. -/
structure Lookup {α : Type} [DecidableEq α] [Hashable α] (list : List α) where
  table : Thunk (Std.HashSet α)
  sound : ∀ {a}, table.get.contains a → a ∈ list

@[inline] def Lookup.of {α : Type} [DecidableEq α] [Hashable α] (list : List α) : Lookup list where
  table := .mk fun _ => .ofList list
  sound := by simp [Thunk.get]

end Verified
