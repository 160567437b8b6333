import Std.Data.HashMap
import Verified.Facts

/-!
# The reader of the plain format, which is trusted

Vertices, symbols and indexes are numbered in the order in which they first appear. A name keeps
its escapes, since it has only one spelling. An error is a line number and a cause.
-/

namespace Verified.Plain

/-- Distinct names, each with its position. -/
structure Names where
  list : Array String := #[]
  numbers : Std.HashMap String Nat := {}

def Names.add (names : Names) (name : String) : Names :=
  let next := names.list.size
  ⟨names.list.push name, names.numbers.insert name next⟩

def Names.declare (names : Names) (name : String) : Except String Names :=
  if names.numbers.contains name then throw s!"`{name}` is declared twice" else pure (names.add name)

def Names.find (names : Names) (name : String) : Except String Nat :=
  match names.numbers[name]? with
  | some number => pure number
  | none => throw s!"`{name}` is not declared"

def wellEscaped : List Char → Bool
  | [] => true
  | '\\' :: c :: rest => "\\tnr0".contains c && wellEscaped rest
  | c :: rest => c != '\\' && c != '\r' && c != '\x00' && wellEscaped rest

/-- Gives `take` the keyword and the fields of each line between the first and `end`. -/
@[inline] def foldLines {σ : Type} (kind text : String) (state : σ)
    (take : σ → List String → Except String σ) : Except (Nat × String) σ := do
  let lines := (text.split '\n').toArray
  if !text.startsWith s!"{kind}\t1\n" then
    throw (1, s!"the first line is not `{kind}`, a tab, `1` and a line feed")
  if !text.endsWith "\nend\n" then
    throw (lines.size, "the file does not end with the line `end`")
  let suspect := text.toUTF8.foldl (fun found b => found || b == 92 || b == 13 || b == 0) false
  let mut state := state
  for i in [1:lines.size - 2] do
    let line := lines[i]!.copy
    if suspect && !wellEscaped line.toList then
      throw (i + 1, "a field has an unknown escape, a carriage return or a zero byte")
    state ← (take state (line.splitToList (· == '\t'))).mapError (i + 1, ·)
  return state

def malformed {α : Type} (fields : List String) : Except String α :=
  throw s!"`{fields.headD ""}` is no keyword of this file, or does not take these fields"

structure GrammarFile where
  symbols : Names := {}
  terminal : Array Bool := #[]
  indexed : Array Bool := #[]
  rules : Array Rule := #[]
  start : Option Symbol := none

def GrammarFile.take (file : GrammarFile) : List String → Except String GrammarFile
  | "rule" :: head :: body => do
    let rule : Rule := ⟨← file.symbols.find head, ← body.mapM file.symbols.find⟩
    let indexed (x : Symbol) := file.indexed[x]!
    if file.terminal[rule.head]! then throw s!"the head `{head}` is a terminal"
    if !indexed rule.head && rule.body.any indexed && !rule.body.head?.any indexed then
      throw "under a plain head, a body that has an indexed symbol must start with one"
    return { file with rules := file.rules.push rule }
  | ["start", name] => do
    let start ← file.symbols.find name
    if file.start.isSome then throw "`start` is declared twice"
    if file.terminal[start]! || file.indexed[start]! then throw s!"`{name}` is no plain nonterminal"
    return { file with start }
  | [kind, name, index] => do
    unless kind ∈ ["terminal", "nonterminal", "helper"] && index ∈ ["plain", "indexed"] do
      malformed [kind, name, index]
    return { file with
      symbols := ← file.symbols.declare name
      terminal := file.terminal.push (kind == "terminal")
      indexed := file.indexed.push (index == "indexed") }
  | fields => malformed fields

def readGrammar (text : String) : Except (Nat × String) (Grammar × Names) := do
  let file ← foldLines "certreach-grammar" text {} GrammarFile.take
  let some start := file.start | throw (1, "the grammar has no `start`")
  return (⟨(file.terminal.getD · false), (file.indexed.getD · false), file.rules.toList, start⟩,
    file.symbols)

structure GraphFile where
  vertices : Names := {}
  indexes : Names := {}
  edges : List Edge := []

def GraphFile.take (grammar : Grammar) (symbols : Names) :
    GraphFile → List String → Except String GraphFile
  | ⟨vertices, indexes, edges⟩, ["vertex", name] => return ⟨← vertices.declare name, indexes, edges⟩
  | ⟨vertices, indexes, edges⟩, "edge" :: u :: v :: label :: index => do
    let some terminal := symbols.numbers[label]?.filter grammar.isTerminal
      | throw s!"`{label}` is no terminal of the grammar"
    if index.length != (grammar.isIndexed terminal).toNat then
      throw s!"an edge `{label}` takes {if grammar.isIndexed terminal then "one" else "no"} index"
    let indexes := index.foldl (fun all k => if all.numbers.contains k then all else all.add k) indexes
    let letter : Letter := ⟨terminal, ← index.head?.mapM indexes.find⟩
    return ⟨vertices, indexes, ⟨← vertices.find u, letter, ← vertices.find v⟩ :: edges⟩
  | file, ["unused", _, _, _] | file, ["unused", _, _, _, _] => pure file
  | _, fields => malformed fields

def readGraph (grammar : Grammar) (symbols : Names) (text : String) :
    Except (Nat × String) GraphFile :=
  foldLines "certreach-graph" text {} (GraphFile.take grammar symbols)

def GraphFile.toInstance (file : GraphFile) (grammar : Grammar) (symbols : Names) : Instance :=
  ⟨⟨file.vertices.list.size, file.edges⟩, grammar, file.vertices.list, symbols.list, file.indexes.list⟩

end Verified.Plain
