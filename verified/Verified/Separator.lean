import Verified.Facts
import Verified.Images

/-! # Separators: matrices that hold the edges and are closed under the rules hold every fact -/

namespace Verified

/-- The facts are the least relations that hold the edges and are closed under the rules. -/
theorem word_of_derives {graph : Graph} {grammar : Grammar} {m : Meaning}
    (inside : ∀ {x k u v}, m x k u v → v < graph.size)
    (edges : ∀ {x k u v}, ⟨u, grammar.letter x k, v⟩ ∈ graph.edges → m x k u v)
    (rules : ∀ rule ∈ grammar.rules, ∀ {k u v}, u < graph.size →
      m.word k rule.body u v → m rule.head k u v)
    (plain : ∀ {x j k u v}, grammar.isIndexed x = false → m x j u v → m x k u v)
    {k u w : Nat} {symbols : List Symbol} {word : List Letter}
    (derives : Derives grammar k symbols word) (vertex : u < graph.size)
    (walk : Walk graph u word w) : m.word k symbols u w := by
  induction derives generalizing u w with
  | nil => cases walk; rfl
  | terminal _ _ ih =>
    let .step edge rest := walk
    exact ⟨_, edges edge, ih (inside (edges edge)) rest⟩
  | @rule k j head _ _ _ _ rule index _ _ body rest =>
    have ⟨v, before, after⟩ := walk.split
    have first : m head j u v := rules _ rule vertex (body vertex before)
    refine ⟨v, ?_, rest (inside first) after⟩
    cases h : grammar.isIndexed head
    · exact plain h first
    · exact index h ▸ first

/-- A separator with its matrices worked out. -/
structure Matrices {n : Nat} (places : Places n) where
  separator : Separator
  identity : Rows
  all : Array Rows
  identity_eq : identity = .ofFn (n := n) fun v => places.single v
  all_eq : all = .ofFn (n := separator.matrices.size) fun x =>
    separator.rows (images separator.sets #[] identity separator.sets.size) x

namespace Matrices

variable {n : Nat} {places : Places n}

def make (places : Places n) (separator : Separator) : Matrices places :=
  let identity := .ofFn (n := n) fun v => places.single v
  let sets := images separator.sets #[] identity separator.sets.size
  ⟨separator, identity, .ofFn (n := separator.matrices.size) fun x => separator.rows sets x, rfl, rfl⟩

@[inline] def of (m : Matrices places) (x : Symbol) : Rows := m.all.getD x #[]

/-- `M_x[u, v]`, under an index. -/
def meaning (m : Matrices places) : Meaning := fun x k u v =>
  v < n ∧ places.has ((m.of x).row u) k v

/-- `M_X₁ ⋯ M_Xₙ`, from the right. -/
def product (m : Matrices places) : List Symbol → Rows
  | [] => m.identity
  | [x] => m.of x
  | x :: rest => m.separator.times x (m.product rest)

variable {m : Matrices places} {x j k u v w : Nat}

theorem of_eq : m.of x =
    m.separator.rows (images m.separator.sets #[] m.identity m.separator.sets.size) x := by
  rw [of, m.all_eq]
  by_cases h : x < m.separator.matrices.size <;> simp [h, Separator.rows, Separator.matrix]

theorem has_identity (vertex : v < n) : places.has (m.identity.row u) k v ↔ u = v := by
  rw [m.identity_eq]
  by_cases h : u < n
  · simpa [Rows.row, h] using Places.has_single (places.placed v vertex)
  · simp [Rows.row, h]; omega

theorem has_times {right : Rows} (first : m.meaning x k u v) (rest : places.has (right.row v) k w) :
    places.has ((m.separator.times x right).row u) k w := by
  have ⟨vertex, first⟩ := first
  rw [of_eq, Separator.row_rows] at first
  rw [Separator.times, Separator.row_rows]
  cases h : (m.separator.matrix x)[u]? with
  | none => simp [h] at first
  | some row =>
    have ⟨s, eq⟩ := row.value_eq m.separator.indexDigits k
    simp only [h, Places.has, Option.map_some, Option.getD_some, eq] at first ⊢
    exact images_follow (fun _ h => (has_identity vertex).1 h ▸ rest) s first

theorem has_product {body : List Symbol} (vertex : u < n) (h : m.meaning.word k body u w) :
    w < n ∧ places.has ((m.product body).row u) k w := by
  fun_induction product m body generalizing u with
  | case1 => cases h; exact ⟨vertex, (has_identity vertex).2 rfl⟩
  | case2 x => exact Meaning.word_one.1 h
  | case3 x rest _ ih =>
    have ⟨_, first, others⟩ := h
    have ⟨inside, others⟩ := ih first.1 others
    exact ⟨inside, has_times first others⟩

/-- A matrix with no entry for an index is the same under each. -/
theorem meaning_plain (plain : ∀ row ∈ m.separator.matrix x, row.entries = [])
    (h : m.meaning x j u v) : m.meaning x k u v := by
  have ⟨vertex, h⟩ := h
  refine ⟨vertex, ?_⟩
  rw [of_eq, Separator.row_rows] at h ⊢
  cases found : (m.separator.matrix x)[u]? with
  | none => simp [found] at h
  | some row =>
    simp only [found, Option.map_some, Option.getD_some, Row.value,
      plain row (Array.mem_of_getElem? found), List.foldl_nil] at h ⊢
    exact images_follow (fun _ h => (has_identity vertex).2 ((has_identity vertex).1 h)) _ h

end Matrices

/-- Says where the row `reached` leaves its `bound`. -/
def describeGap (inst : Instance) (places : Places inst.graph.size) (digits : Nat) (rule : Rule)
    (source : Vertex) (reached bound : Bits) : String :=
  let fails (k : Index) := !(Bits.empty.withIndex k reached digits).within bound
  let other := inst.indexNames.size
  let k := ((other :: List.range other).find? fails).getD other
  let target := places.order.find? fun v => places.has reached k v && !places.has bound k v
  let index := (inst.indexNames[k]?.map (" with the index " ++ ·)).getD ""
  s!"S3: the separator is not closed under `{inst.spell rule}`{index}: the body leads from \
    {inst.vertexName source} to {(target.map inst.vertexName).getD "?"}, and the matrix of the \
    head lacks that pair"

/-- A matrix that has every reachable pair. -/
abbrev UpperBound (inst : Instance) (places : Places inst.graph.size) :=
  { rows : Rows // ∀ s t, Reachable inst.graph inst.grammar s t →
    t < inst.graph.size ∧ places.has (rows.row s) 0 t }

/-- S3. Gives `M_S`. -/
def checkSeparator (inst : Instance) (places : Places inst.graph.size) (separator : Separator) :
    Except String (UpperBound inst places) := do
  let m := Matrices.make places separator
  let ⟨start⟩ ← require (inst.grammar.isIndexed inst.grammar.start = false)
    "the start symbol is indexed"
  let ⟨unindexed⟩ ← checkInOrder separator.matrices.size fun x _ _ =>
    require (inst.grammar.isIndexed x ∨ (separator.matrix x).all (·.entries.isEmpty))
      s!"S2: `{inst.symbolName x}` takes no index, but the certificate gives it one"
  let ⟨edges⟩ ← checkEach inst.graph.edges fun edge =>
    require (edge.target < inst.graph.size ∧ places.has
        ((m.of edge.letter.terminal).row edge.source) (edge.letter.index.getD 0) edge.target)
      s!"the matrix of `{inst.symbolName edge.letter.terminal}` lacks an edge"
  let ⟨rules⟩ ← checkEach inst.grammar.rules
    (P := fun rule => ∀ u < inst.graph.size,
      ((m.product rule.body).row u).within ((m.of rule.head).row u)) fun rule =>
    let reached := m.product rule.body
    let bound := m.of rule.head
    checkInOrder inst.graph.size fun u _ _ =>
      require ((reached.row u).within (bound.row u))
        (describeGap inst places separator.indexDigits rule u (reached.row u) (bound.row u))
  return ⟨m.of inst.grammar.start, fun s t ⟨vertex, word, k, walk, derives⟩ => by
    have plain {x j k u v} (h : inst.grammar.isIndexed x = false) :
        m.meaning x j u v → m.meaning x k u v := by
      refine Matrices.meaning_plain fun row (listed : row ∈ separator.matrix x) => ?_
      by_cases known : x < separator.matrices.size
      · have := (unindexed x known).resolve_left (by simp [h])
        simpa using Array.all_eq_true_iff_forall_mem.1 this row listed
      · simp [Separator.matrix, known] at listed
    refine plain start (Meaning.word_one.1 (word_of_derives (m := m.meaning) (·.1) ?_ ?_ plain
      derives vertex walk))
    · intro x k u v edge
      have : m.meaning x _ u v := edges _ edge
      cases h : inst.grammar.isIndexed x
      · exact plain h this
      · simpa [Grammar.letter, h] using this
    · intro rule listed k u v vertex body
      have ⟨inside, reached⟩ := Matrices.has_product vertex body
      exact ⟨inside, Bits.has_of_within (rules rule listed u vertex) reached⟩⟩

end Verified
