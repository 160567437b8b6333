import Verified.Classes
import Verified.Lemmas
import Verified.Pairs

/-! # The nodes and steps of a row scheme, which show that the pairs of a matrix are reachable -/

namespace Verified.RowScheme

/-- `v` is in the row of a node. -/
inductive row (scheme : RowScheme) (inst : Instance) : Nat → Vertex → Prop
  | vertex {v} : v < inst.graph.size → row scheme inst v v
  | written {a node u v} : inst.graph.size ≤ a → scheme.nodes[a - inst.graph.size]? = some node →
      row scheme inst node.base u → scheme.meaning inst node.symbol node.index u v →
      row scheme inst a v

variable {scheme : RowScheme} {inst : Instance}

theorem row_vertex {a v : Nat} (vertex : a < inst.graph.size) : scheme.row inst a v ↔ v = a :=
  ⟨fun h => by cases h <;> omega, by rintro rfl; exact .vertex vertex⟩

/-- A node from whose row the word leads to the row of `a`. -/
abbrev Base (scheme : RowScheme) (inst : Instance) (k : Index) (word : List Symbol) (a : Nat) :=
  { b : Nat // ∀ v, scheme.row inst a v ↔
    ∃ u, scheme.row inst b u ∧ Meaning.word (scheme.meaning inst) k word u v }

@[inline] def node? (scheme : RowScheme) (inst : Instance) (a : Nat) : Option Node :=
  if inst.graph.size ≤ a then scheme.nodes[a - inst.graph.size]? else none

/-- The base of `a`, if that has `x` under the index `k`. -/
def base? (indexed : Indexing (scheme.meaning inst)) (k : Index) (x : Symbol) (a : Nat) :
    Option (Base scheme inst k [x] a) :=
  match found : scheme.node? inst a with
  | none => none
  | some node =>
    if has : node.symbol = x ∧ (node.index = k ∨ indexed.1.getD x true = false) then
      some ⟨node.base, fun v => by
        have ⟨written, found⟩ := Option.ite_none_right_eq_some.1 found
        have same : scheme.meaning inst node.symbol node.index = scheme.meaning inst x k := by
          rcases has with ⟨rfl, rfl | plain⟩
          · rfl
          · exact indexed.2 _ plain ..
        simp only [Meaning.word_one, ← same]
        refine ⟨fun h => ?_, fun ⟨u, base, step⟩ => .written written found base step⟩
        cases h with
        | vertex => omega
        | written _ again base step => cases found.symm.trans again; exact ⟨_, base, step⟩⟩
    else none

/-- The end of the chain of bases from `a` that has the word's symbols, the last one first. -/
def chain? (indexed : Indexing (scheme.meaning inst)) (k : Index) (a : Nat) :
    (word : List Symbol) → Option (Base scheme inst k word a)
  | [] => some ⟨a, by simp [Meaning.word]⟩
  | x :: rest => do
    let ⟨middle, after⟩ ← chain? indexed k a rest
    let ⟨b, before⟩ ← base? indexed k x middle
    return ⟨b, fun v => by simp only [after, before, Meaning.word]; grind⟩

/-- E5: `word` leads from the row of `b` to all of the row of `target`. -/
def leads? (indexed : Indexing (scheme.meaning inst)) (edges : Lookup inst.graph.edges) (k : Index)
    (b target : Nat) (word : List Symbol) : Option (PLift (∀ v, scheme.row inst target v →
      ∃ u, scheme.row inst b u ∧ Meaning.word (scheme.meaning inst) k word u v)) :=
  let x := word.headD 0
  if first : word ≠ [] ∧ x < scheme.firstDefined ∧ inst.grammar.isTerminal x then do
    let ⟨next, rest⟩ ← chain? indexed k target word.tail
    if edge : b < inst.graph.size ∧ next < inst.graph.size ∧
        edges.table.get.contains ⟨b, inst.grammar.letter x k, next⟩ then
      some ⟨fun v h => by
        have ⟨u, vertex, rest⟩ := (rest v).1 h
        rw [(row_vertex edge.2.1).1 vertex] at rest
        rw [show word = x :: word.tail by cases word <;> simp_all [x]]
        refine ⟨b, .vertex edge.1, next, ?_, rest⟩
        rw [meaning_own first.2.1]
        exact Instance.fact_of_edge first.2.2 (edges.sound edge.2.2)⟩
    else none
  else do
    let ⟨last, whole⟩ ← chain? indexed k target word
    if same : last = b then some ⟨fun v h => same ▸ (whole v).1 h⟩ else none

/-- E5. -/
def byLemma? (indexed : Indexing (scheme.meaning inst)) (edges : Lookup inst.graph.edges)
    (premise : Premise (scheme.meaning inst)) (link : Link) :
    Option (PLift (Includes (scheme.row inst) link.source link.target)) :=
  match one : premise.1.upper with
  | [x] => do
    let ⟨b, source⟩ ← base? indexed link.index x link.source
    let ⟨target⟩ ← leads? indexed edges link.index b link.target premise.1.lower
    return ⟨fun v h =>
      have ⟨u, base, word⟩ := target v h
      (source v).2 ⟨u, base, one ▸ premise.2 _ _ _ word⟩⟩
  | _ => none

/-- E6. -/
def byMember? {places : Places inst.graph.size} (indexed : Indexing (scheme.meaning inst))
    (classes : Classes places (scheme.row inst)) (link : Link) :
    Option (PLift (Includes (scheme.row inst) link.source link.target)) := do
  let node ← scheme.node? inst link.source
  let ⟨b, source⟩ ← base? indexed link.index node.symbol link.source
  let ⟨c, target⟩ ← base? indexed link.index node.symbol link.target
  if member : places.Placed c ∧ places.has (classes.setOf b) 0 c then
    some ⟨fun v h =>
      have ⟨u, base, step⟩ := (target v).1 h
      (source v).2 ⟨u, classes.covers_setOf b c member.1 member.2 u base, step⟩⟩
  else none

/-- E5 to E7. Gives the classes at the end. -/
def checkSteps (places : Places inst.graph.size) (indexed : Indexing (scheme.meaning inst))
    (edges : Lookup inst.graph.edges) (lemmas : Array (Premise (scheme.meaning inst))) :
    Except String (Classes places (scheme.row inst)) := do
  let count := inst.graph.size + scheme.nodes.size
  let last ← iterate scheme.steps.size
    (Inv := fun i (classes : Classes places (scheme.row inst)) => ∀ c, classes.met.getD c 0 ≤ i)
    (fun i _ state => Except.mapError (fun reason => s!"{reason} (step {i})") do
      let ⟨sound⟩ ← checkEach scheme.steps[i] fun link =>
        match link.byLemma with
        | some id => (lemmas[id]?.bind (byLemma? indexed edges · link)).elim
            (.error s!"E5: a link does not follow from lemma {id}") .ok
        | none => (byMember? indexed state.1 link).elim
            (.error "E6: a link does not follow from a member") .ok
      Classes.step state scheme.steps[i] sound)
    0 (Nat.zero_le _)
    ⟨.make places _ count, fun c => by by_cases h : c < count <;> simp [Classes.make, h]⟩
  return last.1

/-- For each vertex `s`, the last node `s·S`, or else node 0. -/
def startNodes (scheme : RowScheme) (inst : Instance) : Array Nat :=
  scheme.nodes.size.fold (init := .replicate inst.graph.size 0) fun i _ found =>
    let node := scheme.nodes[i]
    if node.symbol = inst.grammar.start then found.setIfInBounds node.base (inst.graph.size + i)
    else found

/-- E1 to E8: each selected pair of `rows` is reachable. -/
def check (scheme : RowScheme) (inst : Instance) (places : Places inst.graph.size)
    (edges : Lookup inst.graph.edges) (rules : Lookup inst.grammar.rules) (rows : Rows)
    (sources targets : Side) :
    Check (∀ s ∈ sources.list places, ∀ t ∈ targets.list places,
      places.has (rows.row s) 0 t → Reachable inst.graph inst.grammar s t) := do
  let ⟨own⟩ ← require (inst.grammar.start < scheme.firstDefined) "E1: the start symbol is defined"
  let ⟨ordered⟩ ← scheme.checkOrdered
  let indexed := scheme.indexing inst ordered
  let classes ← checkSteps places indexed edges (← scheme.checkLemmas inst ordered rules)
  let selected := places.setOf (targets.list places)
  let unselected := places.setOf ((List.range inst.graph.size).filter (!places.has selected 0 ·))
  let nodes := scheme.startNodes inst
  checkEach (sources.list places) fun s => do
    let ⟨vertex⟩ ← require (s < inst.graph.size) "S4: a source is no vertex"
    let a := nodes.getD s 0
    let reached : { set : Bits // ∀ t < inst.graph.size,
        places.has set 0 t → Reachable inst.graph inst.grammar s t } :=
      match base? indexed 0 inst.grammar.start a with
      | none => ⟨.empty, nofun⟩
      | some ⟨b, start⟩ =>
        if same : b = s then ⟨classes.setOf a, fun t inside has => by
          have := classes.covers_setOf a t (places.placed t inside) has t (.vertex inside)
          have ⟨u, base, fact⟩ := (start t).1 this
          rw [same, row_vertex vertex] at base
          rw [base, Meaning.word_one, meaning_own own] at fact
          exact Instance.reachable_of_fact vertex fact⟩
        else ⟨.empty, nofun⟩
    let allowed := reached.1.union unselected
    let ⟨within⟩ ← require ((rows.row s).within allowed) <|
      let t := places.order.find? fun t => places.has (rows.row s) 0 t && !places.has allowed 0 t
      s!"E8: the row scheme does not prove the pair {inst.vertexName s} \
        {(t.map inst.vertexName).getD "?"}"
    proved fun t listed has => by
      have inside := ((Side.mem_list places).1 listed).1
      have placed := places.placed t inside
      have : places.has allowed 0 t := Bits.has_of_within within has
      refine reached.2 t inside ?_
      simpa [allowed, unselected, selected, Places.has_setOf placed,
        (Places.has_setOf placed).2 listed] using this

end Verified.RowScheme
