import Verified.Certificate

/-! # The syntax of a binary certificate. Nothing here needs trust. -/

namespace Verified

inductive Failure
  /-- The certificate is wrong. -/
  | rejected (reason : String)
  /-- It is of a kind that the theorem does not cover. -/
  | refused (kind : String)

namespace Decode

structure Entry where
  index : Option Nat
  source : Nat
  set : Nat

structure Compact where
  sets : Array Union
  matrices : Array (Nat × Array Entry)

/-- A certificate in its own ids. In the row scheme, an index is 0 for none or else its id plus 1. -/
structure File where
  vertices : Array String
  symbols : Array String
  indexes : Array String
  goal : Goal
  scheme : Array Production
  separator : Option Compact
  rowScheme : RowScheme

/-- The state is the position in the file. -/
abbrev Decoder := ReaderT ByteArray (EStateM Failure Nat)

def malformed {α : Type} (cause : String) : Decoder α := do
  throw (.rejected s!"the certificate is malformed at byte {← get}: {cause}")

def cutOff {α : Type} : Decoder α := throw (.rejected "the certificate is cut off")

def bytes (count : Nat) : Decoder ByteArray := do
  let first ← get
  if first + count > (← read).size then cutOff
  set (first + count)
  return (← read).extract first (first + count)

/-- LEB128. `scale` is the weight of the next byte. -/
def digits (input : @& ByteArray) (position value scale : Nat) :
    (room : Nat) → EStateM.Result Failure Nat Nat
  | 0 => malformed "a number has more than 64 bits" input position
  | room + 1 =>
    if h : position < input.size then
      let byte := input[position].toNat
      if byte < 128 then .ok (value + byte * scale) (position + 1)
      else digits input (position + 1) (value + (byte - 128) * scale) (scale * 128) room
    else cutOff input position

/-- No number that the format allows is as large as 2⁶⁴, and each caller has a lower limit. -/
@[inline] def number : Decoder Nat := fun input position => digits input position 0 1 10

@[inline] def narrow (value : Nat) : Decoder Nat :=
  if value >>> 32 = 0 then pure value else malformed "an id has more than 32 bits"

@[inline] def id : Decoder Nat := do narrow (← number)

def flag : Decoder Bool := do
  match ← number with
  | 0 => pure false
  | 1 => pure true
  | _ => malformed "a flag is neither 0 nor 1"

def optional : Decoder (Option Nat) := do
  match ← number with
  | 0 => pure none
  | value + 1 => some <$> narrow value

@[inline] def shift (base code : Nat) : Nat :=
  let code := code.toUInt32
  (base.toUInt32 + ((code >>> 1) ^^^ (0 - (code &&& 1)))).toNat

@[inline] def delta (base : Nat) : Decoder Nat := shift base <$> id

/-- A count and that many items. Each is given its position, and a state from the one before. -/
@[inline] def listWith {α σ : Type} (state : σ) (item : Nat → σ → Decoder (α × σ)) :
    Decoder (Array α × σ) := do
  let mut items := #[]
  let mut state := state
  for position in [:← id] do
    let (new, next) ← item position state
    items := items.push new
    state := next
  return (items, state)

@[inline] def list {α : Type} (item : Decoder α) : Decoder (Array α) :=
  (·.1) <$> listWith () fun _ _ => (·, ()) <$> item

/-- The ids, and the last of them or else `base`. -/
def deltas (base : Nat) : Decoder (List Nat × Nat) := do go [] base (← id)
where
  go (reversed : List Nat) (last : Nat) : Nat → Decoder (List Nat × Nat)
    | 0 => pure (reversed.reverse, last)
    | count + 1 => do let next ← delta last; go (next :: reversed) next count

def ids : Decoder (List Nat) := Array.toList <$> list id

def text (length : Nat) : Decoder String := do
  (String.fromUTF8? (← bytes length)).elim (malformed "a name is not UTF-8") pure

def names : Decoder (Array String) :=
  (·.1) <$> listWith 0 fun _ last => do
    let tag ← number
    let value ← narrow (tag / 2)
    if tag % 2 = 1 then return (← text value, last)
    let next := shift last value
    return (toString next, next)

def side : Decoder Side := do if ← flag then .only <$> ids else pure .every

def goal (version : Nat) : Decoder Goal := do
  match version, ← number with
  | 1, 0 => (.answers ·.toList) <$> list do return ⟨← id, ← id, ← flag⟩
  | 1, 1 => return .atMost (← side) (← side)
  | 2, 2 => return .exactly (← side) (← side)
  | 1, _ => malformed "version 1 has no such claim"
  | _, _ => throw (.refused "this kind of claim")

def scheme : Decoder (Array Production) :=
  (·.1) <$> listWith 0 fun position last => do
    let (symbol, index, source) := (← id, ← optional, ← delta last)
    return (⟨symbol, index, source, ← delta source, (← deltas position).1⟩, source)

def separator : Decoder (Option Compact) := do
  match ← number with
  | 0 => return none
  | 1 =>
    let (sets, _) ← listWith 0 fun position last => do
      let (members, last) ← deltas last
      return (⟨members, (← deltas position).1⟩, last)
    let matrices ← list do
      let (symbol, indexed) := (← id, ← flag)
      let (entries, _) ← listWith (0, 0) fun _ (source, set) => do
        let index ← if indexed then optional else pure none
        let (source, set) := (← delta source, ← delta set)
        return (⟨index, source, set⟩, source, set)
      return (symbol, entries)
    return some ⟨sets, matrices⟩
  | 2 => throw (.refused "a dense separator")
  | _ => throw (.refused "this kind of separator")

def reason : Decoder Reason := do
  match ← number with
  | 0 => return .given
  | 1 => return .rewritten (← id) (← id) (← id)
  | 2 => .fitted <$> ids
  | _ => malformed "there is no such reason for a lemma"

def rowScheme : Decoder RowScheme := do
  let index : Decoder Nat := (·.elim 0 (· + 1)) <$> optional
  let definitions ← list <| Array.toList <$> list do return ⟨← ids, ← ids, ← ids⟩
  let lemmas ← list do return ⟨← ids, ← ids, ← reason⟩
  let (nodes, _) ← listWith 0 fun _ last => do
    let base ← delta last
    return (⟨base, ← id, ← index⟩, base)
  let (steps, _) ← listWith 0 fun _ last => do
    let (links, last) ← listWith last fun _ last => do
      let source ← delta last
      return (⟨source, ← delta source, ← optional, ← index⟩, source)
    return (links.toList, last)
  return { definitions, lemmas, nodes, steps }

def file : Decoder File := do
  let opening := ((← read).extract 0 8).toList
  if opening.head?.any (· ∈ "{ \t\r\n\uFEFF".toUTF8.toList.take 6) then throw (.refused "JSON")
  if !opening.isPrefixOf [0x89, 0x43, 0x46, 0x4C, 0x0D, 0x0A, 0x1A, 0x0A] then
    throw (.rejected "the file is not a certificate")
  discard (bytes 8)
  let version ← number
  if version != 1 && version != 2 then throw (.refused s!"version {version} of the format")
  let kind ← text (← id)
  if kind != "graph" then throw (.refused s!"the kind `{kind.take 40}`")
  let (vertices, symbols, indexes) := (← names, ← names, ← names)
  let (goal, scheme, separator) := (← goal version, ← scheme, ← separator)
  let rowScheme ← if version = 2 then rowScheme else pure {}
  if (← bytes 4).toList != [0xFF, 0x45, 0x4E, 0x44] then malformed "the end mark is missing"
  if (← get) < (← read).size then malformed "there is data after the end mark"
  return { vertices, symbols, indexes, goal, scheme, separator, rowScheme }

end Decode

def decode (input : ByteArray) : Except Failure Decode.File :=
  match Decode.file input 0 with
  | .ok file _ => .ok file
  | .error failure _ => .error failure

end Verified
