/-!
# What the checker's verdict means

Context-free reachability, as in Chistikov, Majumdar and Schepper, *Subcubic Certificates for CFL
Reachability*, but for symbols that may carry an index, as in `S -> call_i S ret_i`.
Vertices, symbols and indexes are numbers. This file imports nothing.
-/

namespace Verified

scoped notation "Vertex" => Nat
scoped notation "Symbol" => Nat
scoped notation "Index" => Nat

/-- A terminal, with an index if it is indexed. -/
structure Letter where
  terminal : Symbol
  index : Option Index
  deriving DecidableEq, Hashable

structure Edge where
  source : Vertex
  letter : Letter
  target : Vertex
  deriving DecidableEq, Hashable

/-- The vertices are the numbers below `size`. -/
structure Graph where
  size : Nat
  edges : List Edge

/-- `Walk graph u word v`: some walk from `u` to `v` spells `word`. -/
inductive Walk (graph : Graph) : Vertex → List Letter → Vertex → Prop
  | stay {u} : Walk graph u [] u
  | step {u letter v word w} :
      ⟨u, letter, v⟩ ∈ graph.edges → Walk graph v word w → Walk graph u (letter :: word) w

structure Rule where
  head : Symbol
  body : List Symbol
  deriving DecidableEq, Hashable

structure Grammar where
  isTerminal : Symbol → Bool
  isIndexed : Symbol → Bool
  rules : List Rule
  start : Symbol

/-- The letter that a terminal stands for under the index `k`. -/
def Grammar.letter (grammar : Grammar) (terminal : Symbol) (k : Index) : Letter :=
  ⟨terminal, if grammar.isIndexed terminal then some k else none⟩

/--
`Derives grammar k symbols word`: `symbols` derive `word`, if the indexed ones have the index `k`.
An indexed head hands its index to the rule's body. Under any other, the body may take any index.
-/
inductive Derives (grammar : Grammar) : Index → List Symbol → List Letter → Prop
  | nil {k} : Derives grammar k [] []
  | terminal {k x rest word} :
      grammar.isTerminal x → Derives grammar k rest word →
      Derives grammar k (x :: rest) (grammar.letter x k :: word)
  | rule {k j head body rest first word} :
      ⟨head, body⟩ ∈ grammar.rules → (grammar.isIndexed head → j = k) →
      Derives grammar j body first → Derives grammar k rest word →
      Derives grammar k (head :: rest) (first ++ word)

/-- Some walk from the vertex `s` to `t` spells a word that the start symbol derives. -/
def Reachable (graph : Graph) (grammar : Grammar) (s t : Vertex) : Prop :=
  s < graph.size ∧ ∃ word k, Walk graph s word t ∧ Derives grammar k [grammar.start] word

structure Answer where
  source : Vertex
  target : Vertex
  reachable : Bool

/-- The sources, or the targets, that a claim is about. -/
inductive Side
  | every
  | only (vertices : List Vertex)

def Side.Has : Side → Vertex → Prop
  | .every, _ => True
  | .only vertices, v => v ∈ vertices

inductive Claim
  /-- "`t` is reachable from `s`" or "`t` is unreachable from `s`", any number of times. -/
  | answers (answers : List Answer)
  /-- "No pair is missing (at most `count` pairs are reachable)." -/
  | atMost (sources targets : Side) (count : Nat)
  /-- "Exactly `count` pairs are reachable." -/
  | exactly (sources targets : Side) (count : Nat)

def Claim.Holds (graph : Graph) (grammar : Grammar) : Claim → Prop
  | .answers list =>
    ∀ answer ∈ list, Reachable graph grammar answer.source answer.target ↔ answer.reachable
  | .atMost sources targets count =>
    ∃ pairs : List (Vertex × Vertex), pairs.length = count ∧
      ∀ s t, sources.Has s ∧ targets.Has t ∧ Reachable graph grammar s t → (s, t) ∈ pairs
  | .exactly sources targets count =>
    ∃ pairs : List (Vertex × Vertex), pairs.length = count ∧ pairs.Nodup ∧
      ∀ s t, sources.Has s ∧ targets.Has t ∧ Reachable graph grammar s t ↔ (s, t) ∈ pairs

end Verified
