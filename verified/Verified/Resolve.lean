import Verified.Decode
import Verified.Plain

/-!
# From a certificate's ids to the instance's numbers. Nothing here needs trust.

This also tests the conditions that the format has and soundness does not need, so that the same
certificates pass as in `certreach check`.
-/

namespace Verified.Resolve

/-- One of the certificate's tables, with the instance's number for each name that it has. -/
structure Table where
  kind : String
  names : Array String
  numbers : Array (Option Nat)

/-- A name as the plain format spells it. -/
def escaped (name : String) : String :=
  if name.all fun c => c ≥ ' ' && c != '\\' then name else
    name.foldl (init := "") fun text c =>
      match [('\\', '\\'), ('\t', 't'), ('\n', 'n'), ('\r', 'r'), ('\x00', '0')].lookup c with
      | some letter => (text.push '\\').push letter
      | none => text.push c

def Table.make (kind : String) (names : Array String) (known : Plain.Names) :
    Except String Table := do
  let names := names.map escaped
  let numbers := names.map (known.numbers[·]?)
  let mut seen := Array.replicate known.list.size false
  let mut others : Std.HashSet String := {}
  for name in names, number in numbers do
    if number.elim (others.contains name) (seen[·]!) then
      throw s!"the certificate names the {kind} `{name}` twice"
    match number with
    | some number => seen := seen.set! number true
    | none => others := others.insert name
  return ⟨kind, names, numbers⟩

def undefined {α : Type} (kind : String) (id : Nat) : Except String α :=
  throw s!"the certificate refers to {kind} {id}, which it does not define"

@[inline] def Table.find (table : Table) (id : Nat) : Except String (Option Nat) :=
  if h : id < table.numbers.size then pure table.numbers[id] else undefined table.kind id

def Table.require (table : Table) (condition : String) (id : Nat) : Except String Nat := do
  let some number ← table.find id
    | throw s!"{condition}: the instance has no {table.kind} `{table.names[id]!}`"
  return number

structure Dictionary where
  inst : Instance
  vertices : Table
  symbols : Table
  indexes : Table

namespace Dictionary

variable (names : Dictionary)

/-- The number after those of the edges' indexes stands for "no index", and later ones for others. -/
def index (id : Nat) : Except String Index :=
  (·.getD (names.inst.indexNames.size + 1 + id)) <$> names.indexes.find id

def notIndexed {α : Type} (condition : String) (x : Symbol) : Except String α :=
  throw s!"{condition}: `{names.inst.symbolName x}` takes no index, but the certificate gives it one"

def goal : Goal → Except String Goal
  | .answers answers => .answers <$> answers.mapM fun answer =>
    let vertex := names.vertices.require (if answer.reachable then "W1" else "S4")
    return ⟨← vertex answer.source, ← vertex answer.target, answer.reachable⟩
  | .atMost sources targets => return .atMost (← side sources) (← side targets)
  | .exactly sources targets => return .exactly (← side sources) (← side targets)
where
  side : Side → Except String Side
    | .every => pure .every
    | .only ids => .only <$> ids.mapM (names.vertices.require "S4")

/-- W1 and W2. -/
def production (p : Production) : Except String Production := do
  let symbol ← names.symbols.require "W1" p.symbol
  if p.index.isSome && !names.inst.grammar.isIndexed symbol then names.notIndexed "W2" symbol
  let vertex := names.vertices.require "W1"
  return ⟨symbol, ← p.index.mapM names.index, ← vertex p.source, ← vertex p.target, p.parts⟩

/-- The vertices in the certificate's order, and then those that it does not name. -/
def order : Array Vertex :=
  let named := names.vertices.numbers.filterMap id
  let seen := named.foldl (·.set! · true) (Array.replicate names.inst.graph.size false)
  named ++ (Array.range seen.size).filter (!seen[·]!)

/-- A nonterminal's rows, with S2. `top` is the number of the set ⊤, which follows the file's. -/
def givenRows (x : Symbol) (entries : Array Decode.Entry) (top : Nat) (sets : Array Union) :
    Except String (Array Row × Array Union) := do
  let twice (u : Vertex) : Except String Unit :=
    throw s!"S2: row {names.inst.vertexName u} of `{names.inst.symbolName x}` is given twice"
  let mut rows : Array Row := .replicate names.inst.graph.size ⟨top, []⟩
  for entry in entries do
    if let (none, some u) := (entry.index, ← names.vertices.find entry.source) then
      if rows[u]!.otherwise != top then twice u
      rows := rows.set! u ⟨entry.set, []⟩
  let mut sets := sets
  let mut seen : Std.HashSet (Vertex × Index) := {}
  for entry in entries do
    let some index := entry.index | continue
    let (some u, some k) := (← names.vertices.find entry.source, ← names.indexes.find index)
      | continue
    if seen.contains (u, k) then twice u
    seen := seen.insert (u, k)
    let ⟨shared, others⟩ := rows[u]!
    rows := rows.set! u ⟨shared, (k, sets.size) :: others⟩
    sets := sets.push ⟨[], if shared = top then [entry.set] else [shared, entry.set]⟩
  return (rows, sets)

/-- A terminal's rows. `empty` is the number of the empty set. -/
def edgeRows (edges : List Edge) (empty : Nat) (sets : Array Union) : Array Row × Array Union :=
  Id.run do
    let leaving := edges.foldl (fun all edge => all.modify edge.source (edge :: ·))
      (Array.replicate names.inst.graph.size [])
    let index (edge : Edge) := edge.letter.index.getD 0
    let blank : Row := ⟨empty, []⟩
    let mut sets := sets
    let mut rows := Array.emptyWithCapacity leaving.size
    for edges in leaving do
      if edges.isEmpty then
        rows := rows.push blank
        continue
      let mut row := blank
      let groups := if edges.all (index · == (edges.head?.map index).getD 0) then [edges]
        else (edges.mergeSort (index · ≤ index ·)).splitBy (index · == index ·)
      for group in groups do
        row := match group.head?.bind (·.letter.index) with
          | some k => ⟨empty, (k, sets.size) :: row.entries⟩
          | none => ⟨sets.size, []⟩
        sets := sets.push ⟨group.map (·.target), []⟩
      rows := rows.push row
    return (rows, sets)

/-- S1, S2 and S4. `sources` need a row of the start symbol. -/
def separator (sources : List Vertex) (compact : Decode.Compact) : Except String Separator := do
  let ⟨written, matrices⟩ := compact
  let { graph, grammar, symbolNames, indexNames, .. } := names.inst
  let top := written.size
  let mut given : Array (Option (Array Decode.Entry)) := .replicate symbolNames.size none
  for (symbol, entries) in matrices do
    for entry in entries do
      if entry.set ≥ top then undefined "set" entry.set
      discard (names.vertices.find entry.source)
      entry.index.forM (discard <| names.indexes.find ·)
    let some x ← names.symbols.find symbol | continue
    if !grammar.isIndexed x && entries.any (·.index.isSome) then names.notIndexed "S2" x
    if !grammar.isTerminal x && given[x]!.isSome then
      throw s!"S2: the separator has two matrices for `{names.inst.symbolName x}`"
    given := given.set! x entries
  let mut sets ← written.mapIdxM fun position set => do
    if set.children.any (· ≥ position) then
      throw s!"S1: set {position} includes a set that does not come before it"
    if let some id := set.members.find? (· ≥ names.vertices.names.size) then undefined "vertex" id
    return { set with members := set.members.filterMap (names.vertices.numbers[·]!) }
  sets := (sets.push ⟨[], []⟩).push ⟨[], []⟩
  let edges := graph.edges.foldl (fun all edge => all.modify edge.letter.terminal (edge :: ·))
    (Array.replicate symbolNames.size [])
  let mut all := #[]
  for x in [:symbolNames.size] do
    let (rows, more) ← if grammar.isTerminal x then pure (names.edgeRows edges[x]! (top + 1) sets)
      else names.givenRows x (given[x]!.getD #[]) top sets
    all := all.push rows
    sets := more
  if let some s := sources.find? (all[grammar.start]![·]!.otherwise = top) then
    throw s!"S4: the separator does not bound row {names.inst.vertexName s} of \
      `{names.inst.symbolName grammar.start}`"
  if all.any (·.any (·.otherwise = top)) then sets := sets.set! top ⟨names.order.toList, []⟩
  return ⟨sets, all, indexNames.size.log2 / 2 + 1⟩

/-- E1, but for the order of definitions and of lemmas. -/
def rowScheme (scheme : RowScheme) : Except String RowScheme := do
  let ⟨_, definitions, lemmas, nodes, steps⟩ := scheme
  for table in [names.vertices, names.symbols] do
    for id in [:table.names.size] do discard (table.require "E1" id)
  let renumber (table : Table) (kind : String) (own added id : Nat) : Except String Nat :=
    if id < table.names.size then table.require "E1" id
    else if id < table.names.size + added then pure (own + (id - table.names.size))
    else undefined kind id
  let firstDefined := names.inst.symbolNames.size
  let symbol := renumber names.symbols "symbol" firstDefined definitions.size
  let word := List.mapM symbol
  let node := renumber names.vertices "node" names.inst.graph.size
  let index : Nat → Except String Index
    | 0 => pure names.inst.indexNames.size
    | id + 1 => names.index id
  let count := nodes.size
  return {
    firstDefined
    definitions := ← definitions.mapM <| List.mapM fun it =>
      return ⟨← word it.before, ← word it.after, ← word it.upper⟩
    lemmas := ← lemmas.mapM fun it => return ⟨← word it.lower, ← word it.upper, it.reason⟩
    nodes := ← nodes.mapIdxM fun position it => do
      if it.base ≥ names.vertices.names.size + position then
        throw s!"E1: the base of written node {position} does not come before it"
      return ⟨← node position it.base, ← symbol it.symbol, ← index it.index⟩
    steps := ← steps.mapM <| List.mapM fun it =>
      return ⟨← node count it.source, ← node count it.target, it.byLemma, ← index it.index⟩ }

end Dictionary

/-- The written nodes that a link by a member looks for in a set. -/
def trackedNodes (size : Nat) (scheme : RowScheme) : Array Nat :=
  let asked := scheme.steps.foldl (init := Array.replicate (size + scheme.nodes.size) false) <|
    List.foldl fun asked link =>
      match link.byLemma, scheme.nodes[link.target - size]? with
      | none, some node => asked.set! node.base true
      | _, _ => asked
  (Array.range' size scheme.nodes.size).filter (asked[·]!)

end Resolve

open Resolve in
def resolve (inst : Instance) (vertices symbols indexes : Plain.Names) (file : Decode.File) :
    Except String Certificate := do
  let ⟨vertexNames, symbolNames, indexNames, goal, scheme, separator, rowScheme⟩ := file
  let names : Dictionary := ⟨inst, ← Table.make "vertex" vertexNames vertices,
    ← Table.make "symbol" symbolNames symbols, ← Table.make "index" indexNames indexes⟩
  let goal ← names.goal goal
  let sources := match goal with
    | .answers answers => (answers.filter (!·.reachable)).map (·.source)
    | .atMost (.only listed) _ | .exactly (.only listed) _ => listed
    | _ => List.range inst.graph.size
  let rowScheme ← if goal matches .exactly .. then names.rowScheme rowScheme else pure {}
  return {
    goal, rowScheme
    scheme := ← scheme.mapM names.production
    separator := ← separator.mapM (names.separator sources)
    order := names.order ++ trackedNodes inst.graph.size rowScheme }

end Verified
