import Verified.Certificate
import Verified.Checking
import Verified.Facts

/-! # The definitions and lemmas of a row scheme, which speak of the grammar alone -/

namespace Verified

/-- `α[k] ⊆ β[k]` for every `k`. -/
def Meaning.Included (m : Meaning) (α β : List Symbol) : Prop :=
  ∀ k u v, m.word k α u v → m.word k β u v

def Bound.symbols (bound : Bound) : List Symbol := bound.before ++ bound.after ++ bound.upper

/-- The greatest relation that meets the bounds. -/
def greatest (m : Meaning) (bounds : List Bound) (k u v : Nat) : Prop :=
  ∀ bound ∈ bounds, ∀ a b,
    m.word k bound.before a u → m.word k bound.after v b → m.word k bound.upper a b

theorem greatest_congr {m m' : Meaning} {bounds : List Bound} {k k' : Index}
    (h : ∀ bound ∈ bounds, ∀ x ∈ bound.symbols, m x k = m' x k') :
    greatest m bounds k = greatest m' bounds k' := by
  funext u v
  refine propext (forall_congr' fun bound => forall_congr' fun listed => ?_)
  have same {α : List Symbol} (part : ∀ x ∈ α, x ∈ bound.symbols) : m.word k α = m'.word k' α :=
    Meaning.word_congr fun x hx => h bound listed x (part x hx)
  rw [@same bound.before, @same bound.after, @same bound.upper] <;>
    simp +contextual [Bound.symbols]

namespace RowScheme

def bounds (scheme : RowScheme) (x : Symbol) : List Bound :=
  scheme.definitions.getD (x - scheme.firstDefined) []

/-- The facts of the grammar's symbols, and the relations of the defined ones. -/
def meaning (scheme : RowScheme) (inst : Instance) (x : Symbol) : Index → Vertex → Vertex → Prop :=
  if x < scheme.firstDefined then inst.fact x
  else greatest (fun y => if y < x then scheme.meaning inst y else inst.fact y) (scheme.bounds x)

/-- E1: a definition refers to earlier symbols. -/
def Ordered (scheme : RowScheme) : Prop :=
  ∀ x, scheme.firstDefined ≤ x → ∀ bound ∈ scheme.bounds x, ∀ y ∈ bound.symbols, y < x

variable {scheme : RowScheme} {inst : Instance} {x : Symbol}

theorem meaning_own (own : x < scheme.firstDefined) : scheme.meaning inst x = inst.fact x := by
  rw [meaning, if_pos own]

theorem meaning_defined (ordered : scheme.Ordered) (defined : scheme.firstDefined ≤ x) (k : Index) :
    scheme.meaning inst x k = greatest (scheme.meaning inst) (scheme.bounds x) k := by
  rw [meaning, if_neg (by omega)]
  exact greatest_congr fun bound listed y h => by rw [if_pos (ordered x defined bound listed y h)]

def checkOrdered (scheme : RowScheme) : Check scheme.Ordered := do
  let ⟨all⟩ ← checkInOrder scheme.definitions.size fun i _ _ =>
    require ((scheme.definitions.getD i []).all (·.symbols.all (· < scheme.firstDefined + i)))
      s!"E1: definition {i} refers to a symbol that does not come before it"
  proved fun x defined bound listed y h => by
    by_cases known : x - scheme.firstDefined < scheme.definitions.size
    · have := List.all_eq_true.1 (List.all_eq_true.1 (all _ known) bound listed) y h
      simp at this; omega
    · simp [bounds, known] at listed

/-- Whether each symbol is indexed. One that is not has the same relation under each index. -/
abbrev Indexing (m : Meaning) :=
  { indexed : Array Bool // ∀ x, indexed.getD x true = false → ∀ j k, m x j = m x k }

def indexing (scheme : RowScheme) (inst : Instance) (ordered : scheme.Ordered) :
    Indexing (scheme.meaning inst) :=
  (scheme.firstDefined + scheme.definitions.size).repeat (a := ⟨#[], by simp⟩) fun ⟨flags, plain⟩ =>
    let x := flags.size
    let flag := if x < scheme.firstDefined then inst.grammar.isIndexed x
      else (scheme.bounds x).any (·.symbols.any (flags.getD · true))
    ⟨flags.push flag, fun y h j k => by
      rw [Array.getD_eq_getD_getElem?, Array.getElem?_push] at h
      split at h
      next last =>
        subst last
        simp only [Option.getD_some, flag] at h
        split at h
        next own => rw [meaning_own own, Instance.fact_plain h]
        next defined =>
          rw [meaning_defined ordered (Nat.not_lt.1 defined),
            meaning_defined ordered (Nat.not_lt.1 defined)]
          exact greatest_congr fun bound listed z hz => plain z (by grind) j k
      next => exact plain y (by simpa using h) j k⟩

/-- The bounds of the defined symbols, as inclusions. -/
def givenBounds (scheme : RowScheme) : List (List Symbol × List Symbol) :=
  (List.range' scheme.firstDefined scheme.definitions.size).flatMap fun x =>
    (scheme.bounds x).map fun bound => (bound.before ++ x :: bound.after, bound.upper)

theorem included_of_bound (ordered : scheme.Ordered) {α β : List Symbol}
    (h : (α, β) ∈ scheme.givenBounds) : Meaning.Included (scheme.meaning inst) α β := by
  simp only [givenBounds, List.mem_flatMap, List.mem_map, Prod.mk.injEq, List.mem_range'_1] at h
  obtain ⟨x, ⟨defined, _⟩, bound, listed, rfl, rfl⟩ := h
  intro k a b word
  have ⟨u, before, v, own, after⟩ := Meaning.word_append.1 word
  rw [meaning_defined ordered defined] at own
  exact own bound listed a b before after

/-- E2. -/
def checkGiven (scheme : RowScheme) (inst : Instance) (ordered : scheme.Ordered)
    (rules : Lookup inst.grammar.rules) (given : Lookup scheme.givenBounds) (α β : List Symbol) :
    Check (Meaning.Included (scheme.meaning inst) α β) := do
  if same : α = β then proved (same ▸ fun _ _ _ => id) else
  if bound : given.table.get.contains (α, β) then
    proved (included_of_bound ordered (given.sound bound))
  else
    let head := β.headD 0
    let ⟨rule⟩ ← require (β = [head] ∧ head < scheme.firstDefined ∧
        α.all (· < scheme.firstDefined) ∧ rules.table.get.contains ⟨head, α⟩)
      "E2: it is given, but is no identity, bound or rule"
    proved fun k u v word => by
      have ⟨one, own, body, rule⟩ := rule
      rw [one, Meaning.word_one, meaning_own own]
      rw [Meaning.word_congr (m' := inst.fact) (k' := k) fun y h => by
        rw [meaning_own (by simpa using List.all_eq_true.1 body y h)]] at word
      exact Instance.fact_of_rule (rules.sound rule) (fun _ => rfl) word

/-- A lemma that is known to be true. -/
abbrev Premise (m : Meaning) := { it : Lemma // m.Included it.lower it.upper }

/-- E3. -/
def checkRewritten {m : Meaning} (inner outer : Premise m) (position : Nat) (α β : List Symbol) :
    Check (m.Included α β) := do
  let before := α.take position
  let after := α.drop (position + inner.1.lower.length)
  let ⟨shape⟩ ← require (position ≤ α.length ∧ α = before ++ (inner.1.lower ++ after) ∧
      outer.1.lower = before ++ (inner.1.upper ++ after) ∧ outer.1.upper = β)
    "E3: it is not what its premises give by rewriting"
  proved fun k a b word => by
    have ⟨_, lower, rewritten, upper⟩ := shape
    rw [lower] at word
    have ⟨u, first, rest⟩ := Meaning.word_append.1 word
    have ⟨v, middle, last⟩ := Meaning.word_append.1 rest
    refine upper ▸ outer.2 k a b (rewritten ▸ ?_)
    exact Meaning.word_append.2 ⟨u, first, Meaning.word_append.2 ⟨v, inner.2 _ _ _ middle, last⟩⟩

/-- E4. -/
def checkFitted (scheme : RowScheme) (inst : Instance) (ordered : scheme.Ordered)
    (premises : List (Premise (scheme.meaning inst))) (α β : List Symbol) :
    Check (Meaning.Included (scheme.meaning inst) α β) := do
  let x := β.headD 0
  let ⟨shape⟩ ← require (β = [x] ∧ scheme.firstDefined ≤ x ∧
      (scheme.bounds x).map (fun bound => (bound.before ++ (α ++ bound.after), bound.upper)) =
        premises.map fun premise => (premise.1.lower, premise.1.upper))
    "E4: its premises are not the bounds of a defined symbol"
  proved fun k u v word => by
    have ⟨one, defined, same⟩ := shape
    rw [one, Meaning.word_one, meaning_defined ordered defined]
    intro bound listed a b before after
    have ⟨premise, _, eq⟩ := List.mem_map.1 (same ▸ List.mem_map_of_mem listed)
    have ⟨lower, upper⟩ := Prod.mk.inj eq
    refine upper ▸ premise.2 k a b (lower ▸ ?_)
    exact Meaning.word_append.2 ⟨u, before, Meaning.word_append.2 ⟨v, word, after⟩⟩

def checkLemmas (scheme : RowScheme) (inst : Instance) (ordered : scheme.Ordered)
    (rules : Lookup inst.grammar.rules) : Except String (Array (Premise (scheme.meaning inst))) :=
  let given := Lookup.of scheme.givenBounds
  scheme.lemmas.foldlM (init := #[]) fun known it => do
    let premise (i : Nat) : Except String (Premise (scheme.meaning inst)) :=
      known[i]?.elim (.error "E1: a premise does not come before it") .ok
    let ⟨included⟩ ← Except.mapError (fun reason => s!"{reason} (lemma {known.size})") <|
      match it.reason with
      | .given => checkGiven scheme inst ordered rules given it.lower it.upper
      | .rewritten inner position outer => do
        checkRewritten (← premise inner) (← premise outer) position it.lower it.upper
      | .fitted premises => do
        checkFitted scheme inst ordered (← premises.mapM premise) it.lower it.upper
    return known.push ⟨it, included⟩

end RowScheme
end Verified
