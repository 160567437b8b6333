import Verified.Spec

/-!
# A certificate, in the instance's numbers

The theorem holds for every value of these types, so whatever makes one needs no trust.
-/

namespace Verified

structure Production where
  symbol : Symbol
  index : Option Index
  source : Vertex
  target : Vertex
  parts : List Nat

/-- A set: its members and the union of its children. -/
structure Union where
  members : List Vertex
  children : List Nat
  deriving Inhabited

/-- A row is the set of its entry for an index, or else the set `otherwise`. -/
structure Row where
  otherwise : Nat
  entries : List (Index × Nat)
  deriving Inhabited

/-- Every symbol has a matrix here, a terminal too, and ⊤ is a set like any other. -/
structure Separator where
  sets : Array Union
  matrices : Array (Array Row)
  /-- How many digits in base 4 tell the indexes apart. -/
  indexDigits : Nat

/-- `before H after ⊆ upper`, where `H` is the symbol that is being defined. -/
structure Bound where
  before : List Symbol
  after : List Symbol
  upper : List Symbol

inductive Reason
  | given
  | rewritten (inner position outer : Nat)
  | fitted (premises : List Nat)

/-- `lower ⊆ upper`. -/
structure Lemma where
  lower : List Symbol
  upper : List Symbol
  reason : Reason

/-- `base·symbol[index]`. The graph's vertices are the first nodes, and these come after them. -/
structure Node where
  base : Nat
  symbol : Symbol
  index : Index

/-- The row of the node `source` includes that of `target`, by a lemma or else by a member. -/
structure Link where
  source : Nat
  target : Nat
  byLemma : Option Nat
  index : Index

structure RowScheme where
  /-- The symbol of the first definition. Those below it are the grammar's. -/
  firstDefined : Symbol := 0
  definitions : Array (List Bound) := #[]
  lemmas : Array Lemma := #[]
  nodes : Array Node := #[]
  steps : Array (List Link) := #[]

/-- A claim without its count, which the checker finds. -/
inductive Goal
  | answers (answers : List Answer)
  | atMost (sources targets : Side)
  | exactly (sources targets : Side)

structure Certificate where
  goal : Goal
  scheme : Array Production
  separator : Option Separator
  rowScheme : RowScheme
  /-- The vertices, and the nodes that sets must hold, with those of a set close together. -/
  order : Array Nat

end Verified
