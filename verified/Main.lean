import Verified.Resolve
import Verified.Theorem

/-! # The command, which is trusted to print the claim that `verify` gives and no other -/

open Verified

/-- Text from a file, with its control characters escaped. -/
def shown (text : String) : String :=
  text.foldl (init := "") fun line c =>
    if c < ' ' || ('\x7f' ≤ c && c ≤ '\u009f') then
      line ++ "\\u{" ++ String.ofList (Nat.toDigits 16 c.toNat) ++ "}"
    else line.push c

/-- The claim in a line, and then a line for each answer or vertex that this does not name. -/
def describe (name : Vertex → String) : Claim → List String
  | .answers [answer] => [sentence answer]
  | .answers answers =>
    let yes := answers.countP (·.reachable)
    s!"{answers.length} answers are right ({yes} reachable, {answers.length - yes} unreachable)"
      :: answers.map sentence
  | .atMost sources targets count =>
    let pairs := if count = 1 then "1 pair is reachable" else s!"{count} pairs are reachable"
    s!"no pair{side "from" sources}{side "to" targets} is missing (at most {pairs})"
      :: (chosen "from" sources ++ chosen "to" targets)
  | .exactly sources targets count =>
    s!"exactly {count} pairs are reachable{side "from" sources}{side "to" targets}"
      :: (chosen "from" sources ++ chosen "to" targets)
where
  sentence (answer : Answer) : String :=
    s!"{name answer.target} is {if answer.reachable then "" else "un"}reachable from {name answer.source}"
  side (word : String) : Side → String
    | .every => ""
    | .only list =>
      if list.length ∈ [1, 2, 3, 4, 5] then s!" {word} {", ".intercalate (list.map name)}"
      else s!" {word} {(Std.HashSet.ofList list).size} chosen vertices"
  chosen (word : String) : Side → List String
    | .every => []
    | .only list => if list.length ≤ 5 then [] else list.map fun v => s!"{word} {name v}"

def readBytes (path : String) : IO ByteArray := do
  try (← IO.FS.Handle.mk path .read).readBinToEnd
  catch error => throw (.userError s!"{path}: {(toString error).takeWhile (· != '\n')}")

def readPlain {α : Type} (path : String) (read : String → Except (Nat × String) α) : IO α := do
  let some text := String.fromUTF8? (← readBytes path)
    | throw (.userError s!"{path}: the file is not UTF-8")
  IO.ofExcept <| (read text).mapError fun (line, cause) => s!"{path}:{line}: {cause}"

def run (graphPath grammarPath certificatePath : String) : IO UInt32 := do
  let (grammar, symbols) ← readPlain grammarPath Plain.readGrammar
  let graph ← readPlain graphPath (Plain.readGraph grammar symbols)
  let inst := graph.toInstance grammar symbols
  let certificate := decode (← readBytes certificatePath) >>= fun file =>
    (resolve inst graph.vertices symbols graph.indexes file).mapError .rejected
  Runtime.forget (graph, certificate) -- Freeing these would take a tenth of the time.
  match certificate >>= fun it => (verify inst it).mapError .rejected with
  | .ok claim =>
    IO.println ("verified: " ++ "\n  ".intercalate ((describe inst.vertexName claim).map shown))
    (← IO.getStdout).flush
    return 0
  | .error (.rejected reason) =>
    IO.println s!"rejected: {shown reason}"
    return 1
  | .error (.refused kind) =>
    throw (.userError s!"{certificatePath}: this checker does not cover {kind}; use `certreach check`")

def main (arguments : List String) : IO UInt32 := do
  let usage := "usage: certreach-verified graph.tsv grammar.tsv CERT"
  try
    match arguments with
    | [graph, grammar, certificate] => run graph grammar certificate
    | ["--help"] | ["-h"] => IO.println usage; return 0
    | _ => throw (.userError usage)
  catch error =>
    IO.eprintln s!"error: {shown (toString error)}"
    return 2
