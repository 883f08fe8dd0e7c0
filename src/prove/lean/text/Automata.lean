/-! ## Automata, and why a list of summaries is a proof -/

/-- A run puts each tree in a *forest* case, for the forest under its first vertex. To link `b` to `a`, it pays to
turn the case of `b` into a *branch* case, and joins that to the case of `a`. At the end it reads a top. -/
structure Automaton (Top : Type) where
  Forest : Type
  Branch : Type
  initial : List Forest
  roots : Forest → List (Branch × Int)
  join : Forest → Branch → Option Forest
  tops : Forest → List Top
  /-- Summaries name cases by numbers. -/
  forest : Nat → Forest
  branch : Nat → Branch
  isForest : Forest → Forest → Bool
  isBranch : Branch → Branch → Bool
  forest_eq : ∀ {p q}, isForest p q = true → p = q
  branch_eq : ∀ {p q}, isBranch p q = true → p = q

namespace Automaton

def Run (A : Automaton V) : Tree → A.Forest → Int → Prop
  | .single, q, c => q ∈ A.initial ∧ c = 0
  | .link a b, q, c => ∃ p x r y s z, A.Run a p x ∧ A.Run b r y ∧ (s, z) ∈ A.roots r ∧
      A.join p s = some q ∧ c = x + y + z

def Yields (A : Automaton V) (t : Tree) (c : Int) (v : V) := ∃ q, A.Run t q c ∧ v ∈ A.tops q
def Costs (A : Automaton Int) (t : Tree) (k : Int) := ∃ c v, A.Yields t c v ∧ k = c + v
def AtLeast (A : Automaton Int) (t : Tree) (k : Int) := ∀ other, A.Costs t other → k ≤ other

def runs (A : Automaton V) : Tree → List (A.Forest × Int)
  | .single => A.initial.map (·, 0)
  | .link a b => (A.runs b).flatMap fun r => (A.roots r.1).flatMap fun s =>
      (A.runs a).filterMap fun p => (A.join p.1 s.1).map (·, p.2 + r.2 + s.2)

def costs (A : Automaton Int) (t : Tree) := (A.runs t).flatMap fun r => (A.tops r.1).map (r.2 + ·)

theorem mem_runs {A : Automaton V} {t q c} : (q, c) ∈ A.runs t ↔ A.Run t q c := by
  induction t generalizing q c with
  | single => simp [runs, Run]; grind
  | link a b ha hb => simp [runs, Run, ha, hb]; grind

theorem mem_costs {A : Automaton Int} {t k} : k ∈ A.costs t ↔ A.Costs t k := by
  simp [costs, Costs, Yields, mem_runs]; grind

/-- A quantity's sizes on a tree are the costs of an automaton's runs. -/
def Has (A : Automaton Int) (t : Tree) (isSize : Int → Prop) := ∀ k, isSize k ↔ A.Costs t k

theorem Has.smallest_of (h : Has A t S) (m : (A.costs t).min? = some k) : IsSmallest S k := by
  simpa [IsSmallest, h _, mem_costs] using List.min?_eq_some_iff.mp m

theorem Has.largest_of (h : Has A t S) (m : (A.costs t).max? = some k) : IsLargest S k := by
  simpa [IsLargest, h _, mem_costs] using List.max?_eq_some_iff.mp m

theorem Has.of_iff {other : Int → Prop} (h : Has A t S) (same : ∀ k, other k ↔ S k) : Has A t other := fun k => (same k).trans (h k)

theorem Has.smallest (h : Has A t S) : (∃ k, A.Costs t k) → ∃ k, IsSmallest S k ∧ IsSmallest (A.Costs t) k
  | ⟨_, cost⟩ => (Option.isSome_iff_exists.mp (List.isSome_min?_of_mem (mem_costs.mpr cost))).imp fun _ least =>
    ⟨h.smallest_of least, Has.smallest_of (fun _ => .rfl) least⟩

theorem Has.largest (h : Has A t S) : (∃ k, A.Costs t k) → ∃ k, IsLargest S k ∧ IsLargest (A.Costs t) k
  | ⟨_, cost⟩ => (Option.isSome_iff_exists.mp (List.isSome_max?_of_mem (mem_costs.mpr cost))).imp fun _ most =>
    ⟨h.largest_of most, Has.largest_of (fun _ => .rfl) most⟩

def isPair (p q : Nat × Nat) := Nat.beq p.1 q.1 && Nat.beq p.2 q.2
theorem pair_eq (h : isPair p q = true) : p = q := by simp [isPair] at h; ext <;> simp [h]

/-- Pairs of cases are numbered in this base. -/
def base := 4096
def numberedPair (k : Nat) := (k / base, k % base)

/-- Two runs side by side. The second automaton's cases have numbers below 2 ^ 36. -/
abbrev pair (A : Automaton V) (B : Automaton W) : Automaton (V × W) where
  Forest := A.Forest × B.Forest
  Branch := A.Branch × B.Branch
  initial := A.initial.flatMap fun p => B.initial.map (p, ·)
  roots q := (A.roots q.1).flatMap fun r => (B.roots q.2).map fun s => ((r.1, s.1), r.2 + s.2)
  join q s := (A.join q.1 s.1).bind fun p => (B.join q.2 s.2).map (p, ·)
  tops q := (A.tops q.1).flatMap fun v => (B.tops q.2).map (v, ·)
  forest k := (A.forest (k / 68719476736), B.forest (k % 68719476736))
  branch k := (A.branch (k / 68719476736), B.branch (k % 68719476736))
  isForest p q := A.isForest p.1 q.1 && B.isForest p.2 q.2
  isBranch p q := A.isBranch p.1 q.1 && B.isBranch p.2 q.2
  forest_eq h := by simp at h; exact Prod.ext (A.forest_eq h.1) (B.forest_eq h.2)
  branch_eq h := by simp at h; exact Prod.ext (A.branch_eq h.1) (B.branch_eq h.2)

theorem run_pair {A : Automaton V} {B : Automaton W} {t p q c} :
    (pair A B).Run t (p, q) c ↔ ∃ x y, A.Run t p x ∧ B.Run t q y ∧ c = x + y := by
  induction t generalizing p q c with
  | single => simp [Run]; grind
  | link a b ha hb =>
    constructor
    · rintro ⟨⟨p₁, p₂⟩, x, ⟨r₁, r₂⟩, y, s, z, ra, rb, root, join, rfl⟩
      obtain ⟨x₁, x₂, a₁, a₂, rfl⟩ := ha.mp ra
      obtain ⟨y₁, y₂, b₁, b₂, rfl⟩ := hb.mp rb
      simp at root
      obtain ⟨s₁, z₁, root₁, s₂, z₂, root₂, rfl, rfl⟩ := root
      simp [Option.bind_eq_some_iff] at join
      exact ⟨_, _, ⟨_, _, _, _, _, _, a₁, b₁, root₁, join.1, rfl⟩, ⟨_, _, _, _, _, _, a₂, b₂, root₂, join.2, rfl⟩, by omega⟩
    · rintro ⟨_, _, ⟨p₁, x₁, r₁, y₁, s₁, z₁, a₁, b₁, root₁, join₁, rfl⟩, ⟨p₂, x₂, r₂, y₂, s₂, z₂, a₂, b₂, root₂, join₂, rfl⟩, rfl⟩
      exact ⟨(p₁, p₂), _, (r₁, r₂), _, (s₁, s₂), z₁ + z₂, ha.mpr ⟨_, _, a₁, a₂, rfl⟩, hb.mpr ⟨_, _, b₁, b₂, rfl⟩,
        by simp; grind, by simp [join₁, join₂], by omega⟩

theorem yields_pair {A : Automaton V} {B : Automaton W} {t c v w} :
    (pair A B).Yields t c (v, w) ↔ ∃ x y, A.Yields t x v ∧ B.Yields t y w ∧ c = x + y := by
  simp [Yields, run_pair]; grind

/-- The same runs, with the costs of roots times `factor`, and each top replaced by any number of others. -/
abbrev map (A : Automaton V) (factor : Int) (top : V → List W) : Automaton W :=
  { A with roots := fun q => (A.roots q).map fun s => (s.1, factor * s.2), tops := fun q => (A.tops q).flatMap top }

theorem run_map {A : Automaton V} {factor} {top : V → List W} {t q c} :
    (A.map factor top).Run t q c ↔ ∃ x, A.Run t q x ∧ c = factor * x := by
  induction t generalizing q c with
  | single => simp [Run]; grind
  | link a b ha hb =>
    constructor
    · rintro ⟨p, _, r, _, s, z, ra, rb, root, join, rfl⟩
      obtain ⟨x, runA, rfl⟩ := ha.mp ra
      obtain ⟨y, runB, rfl⟩ := hb.mp rb
      obtain ⟨⟨_, z⟩, own, ⟨⟩⟩ := List.mem_map.mp root
      exact ⟨x + y + z, ⟨_, _, _, _, _, _, runA, runB, own, join, rfl⟩, by simp [Int.mul_add]⟩
    · rintro ⟨_, ⟨p, x, r, y, s, z, ra, rb, root, join, rfl⟩, rfl⟩
      exact ⟨p, _, r, _, s, factor * z, ha.mpr ⟨_, ra, rfl⟩, hb.mpr ⟨_, rb, rfl⟩, List.mem_map.mpr ⟨_, root, rfl⟩, join, by simp [Int.mul_add]⟩

theorem yields_map {A : Automaton V} {factor} {top : V → List W} {t c w} :
    (A.map factor top).Yields t c w ↔ ∃ x v, A.Yields t x v ∧ w ∈ top v ∧ c = factor * x := by
  simp only [Yields, run_map, List.mem_flatMap]
  exact ⟨fun ⟨q, ⟨x, run, same⟩, v, own, new⟩ => ⟨x, v, ⟨q, run, own⟩, new, same⟩,
    fun ⟨x, v, ⟨q, run, own⟩, new, same⟩ => ⟨q, ⟨x, run, same⟩, v, own, new⟩⟩

/-- The automaton whose costs are those of `A` plus `factor` times those of `B`. -/
def plus (A : Automaton Int) (factor : Int) (B : Automaton Int) : Automaton Int :=
  (pair A (B.map factor fun v => [factor * v])).map 1 fun v => [v.1 + v.2]

theorem costs_plus : (plus A factor B).Costs t k ↔ ∃ x y, A.Costs t x ∧ B.Costs t y ∧ k = x + factor * y := by
  constructor
  · rintro ⟨_, _, h, rfl⟩
    obtain ⟨_, ⟨v, w⟩, both, top, rfl⟩ := yields_map.mp h
    obtain ⟨x, _, a, scaled, rfl⟩ := yields_pair.mp both
    obtain ⟨y, u, b, own, rfl⟩ := yields_map.mp scaled
    simp at top own
    exact ⟨x + v, y + u, ⟨_, _, a, rfl⟩, ⟨_, _, b, rfl⟩, by rw [Int.mul_add factor]; omega⟩
  · rintro ⟨_, _, ⟨x, v, a, rfl⟩, ⟨y, w, b, rfl⟩, rfl⟩
    exact ⟨1 * (x + factor * y), v + factor * w, yields_map.mpr ⟨_, (v, factor * w),
      yields_pair.mpr ⟨_, _, a, yields_map.mpr ⟨_, _, b, by simp, rfl⟩, rfl⟩, by simp, rfl⟩, by rw [Int.mul_add factor]; omega⟩

theorem Costs.plus (a : Costs A t x) (factor : Int) (b : Costs B t y) : (plus A factor B).Costs t (x + factor * y) :=
  costs_plus.mpr ⟨x, y, a, b, rfl⟩

theorem AtLeast.plus_smallest (a : AtLeast A t x) (factor : Int) (b : ∀ k, Costs B t k → y ≤ k) (sign : 0 ≤ factor := by decide) :
    (plus A factor B).AtLeast t (x + factor * y) := fun _ h => by
  obtain ⟨_, _, ca, cb, rfl⟩ := costs_plus.mp h
  exact Int.add_le_add (a _ ca) (Int.mul_le_mul_of_nonneg_left (b _ cb) sign)

theorem AtLeast.plus_largest (a : AtLeast A t x) (factor : Int) (b : ∀ k, Costs B t k → k ≤ y) (sign : factor ≤ 0 := by decide) :
    (plus A factor B).AtLeast t (x + factor * y) := fun _ h => by
  obtain ⟨_, _, ca, cb, rfl⟩ := costs_plus.mp h
  exact Int.add_le_add (a _ ca) (Int.mul_le_mul_of_nonpos_left sign (b _ cb))

/-- One case, in which each vertex costs `each`. -/
abbrev perVertex (each : Int) : Automaton Int :=
  ⟨Unit, Unit, [()], fun _ => [((), each)], fun _ _ => some (), fun _ => [each], fun _ => (), fun _ => (),
    fun _ _ => true, fun _ _ => true, fun _ => rfl, fun _ => rfl⟩

theorem run_perVertex {each t q c} : (perVertex each).Run t q c ↔ c = each * t.order - each := by
  induction t generalizing q c with
  | single => simp [Run, Tree.order]
  | link a b ha hb => simp [Run, Tree.order, ha, hb, Int.mul_add]; omega

theorem costs_order (t : Tree) : (perVertex 1).Costs t t.order := ⟨t.order - 1, 1, by simp [Yields, run_perVertex], by omega⟩
theorem yields_nothing (t : Tree) : (perVertex 0).Yields t 0 0 := by simp [Yields, run_perVertex]
theorem costs_nothing (t : Tree) : (perVertex 0).Costs t 0 := ⟨0, 0, yields_nothing t, rfl⟩
theorem atLeast_nothing (t : Tree) : (perVertex 0).AtLeast t 0 := by simp [AtLeast, Costs, Yields, run_perVertex]

/-- Some run costs nothing, and has this top. -/
def Reads (A : Automaton V) (t : Tree) (v : V) := A.Yields t 0 v

/-- It has no run if what `A` reads is excused, and otherwise costs an offset. -/
def guarded (A : Automaton V) (excused : V → Prop) [DecidablePred excused] (offset : V → Int) :=
  A.map 0 fun v => if excused v then [] else [offset v]

theorem Reads.guarded {A : Automaton V} (a : Reads A t v) (excused : V → Prop) [DecidablePred excused] (offset : V → Int)
    (h : ¬excused v) : (guarded A excused offset).Costs t (offset v) :=
  ⟨0, offset v, yields_map.mpr ⟨0, v, a, by simp [h], rfl⟩, by omega⟩

end Automaton

/-- A summary describes a run of the upper automaton that ends in `case`, on a tree of at most this `order`. For each of
the `bounds`, a run of the lower automaton ends in that case, and costs at most that much more. -/
structure Summary where
  case : Nat
  order : Nat
  bounds : List (Nat × Int)
  /-- For a forest, the place of the bound for the top, then a hint for each root; and a hint for each branch. A hint is the place of the
  summary that covers the result, and then for each of its bounds the two places of what that follows from. -/
  rootHints : List Nat
  joinHints : List Nat

structure Proof where
  upper : Automaton Int
  lower : Automaton Int
  /-- A summary with this order stands for all trees that are larger too. -/
  first : Nat
  /-- They are in rows of 16, so that each is soon found. -/
  forests : List (List Summary)
  branches : List (List Summary)
  initialHints : List Nat

namespace Proof

def test (value : Option α) (p : α → Bool) := match value with | some it => p it | none => false
theorem test_iff : test value p = true ↔ ∃ it, value = some it ∧ p it = true := by cases value <;> simp [test]

noncomputable def nth (list : List α) : Nat → Option α :=
  list.rec (fun _ => none) fun first _ rest k => k.rec (some first) fun k _ => rest k

theorem nth_mem {list : List α} (h : nth list k = some it) : it ∈ list := by
  induction list generalizing k with
  | nil => cases h
  | cons first rest ih => cases k with
    | zero => cases h; simp
    | succ k => exact List.mem_cons_of_mem _ (ih h)

/-- Each item passes, with its own hint. -/
noncomputable def allHinted (p : α → Nat → Bool) (list : List α) : List Nat → Bool :=
  list.rec (fun _ => true) fun first _ rest hints => hints.casesOn false fun hint others => p first hint && rest others

theorem allHinted_mem (h : allHinted p list hints = true) (mem : it ∈ list) : ∃ hint, p it hint = true := by
  induction list generalizing hints with
  | nil => cases mem
  | cons first rest ih => cases hints with
    | nil => cases h
    | cons hint others =>
      have h : (p first hint && allHinted p rest others) = true := h
      grind

/-- Each item passes, with its own two digits of `hint` in base 256. -/
noncomputable def allDigits (p : α → Nat → Nat → Bool) (list : List α) : Nat → Bool :=
  list.rec (fun _ => true) fun first _ rest hint =>
    p first (hint.mod 256) ((hint.div 256).mod 256) && rest (hint.div 65536)

theorem allDigits_mem (h : allDigits p list hint = true) (mem : it ∈ list) : ∃ i j, p it i j = true := by
  induction list generalizing hint with
  | nil => cases mem
  | cons first rest ih =>
    have h : (p first _ _ && allDigits p rest _) = true := h
    grind

/-- The hinted summary has this case and order, and each of its bounds follows. -/
noncomputable def isCovered (rows : List (List Summary)) (hint : Nat) (isCase : Nat → Bool) (order : Nat)
    (follows : Nat × Int → Nat → Nat → Bool) :=
  test (nth rows ((hint.div 16).mod 4096)) fun row => test (nth row (hint.mod 16)) fun it =>
    isCase it.case && order.ble it.order && allDigits follows it.bounds (hint.div 65536)

theorem isCovered_mem (h : isCovered rows hint isCase order follows = true) : ∃ it ∈ rows.flatten,
    isCase it.case = true ∧ order ≤ it.order ∧ ∀ bound ∈ it.bounds, ∃ i j, follows bound i j = true := by
  simp only [isCovered, test_iff, Bool.and_eq_true, Nat.ble_eq] at h
  obtain ⟨row, inRows, it, inRow, ⟨case, order⟩, bounds⟩ := h
  exact ⟨it, List.mem_flatten.mpr ⟨row, nth_mem inRows, nth_mem inRow⟩, case, order, fun _ => allDigits_mem bounds⟩

variable (P : Proof)

noncomputable def startHolds := allHinted (fun q hint =>
  isCovered P.forests hint (fun case => P.upper.isForest q (P.upper.forest case)) 1 fun bound i _ =>
    test (nth P.lower.initial i) fun p => P.lower.isForest p (P.lower.forest bound.1) && 0 ≤ bound.2)
  P.upper.initial P.initialHints

noncomputable def rootsHold (f : Summary) := allHinted (fun root hint =>
  isCovered P.branches hint (fun case => P.upper.isBranch root.1 (P.upper.branch case)) f.order fun bound i j =>
    test (nth f.bounds i) fun own => test (nth (P.lower.roots (P.lower.forest own.1)) j) fun answer =>
      P.lower.isBranch answer.1 (P.lower.branch bound.1) && own.2 + answer.2 ≤ bound.2 + root.2)
  (P.upper.roots (P.upper.forest f.case)) f.rootHints.tail

noncomputable def joinsHold (f : Summary) := allHinted (fun (b : Summary) hint =>
  (P.upper.join (P.upper.forest f.case) (P.upper.branch b.case)).all fun q =>
    isCovered P.forests hint (fun case => P.upper.isForest q (P.upper.forest case)) (min (f.order + b.order) P.first)
      fun bound i j => test (nth f.bounds i) fun left => test (nth b.bounds j) fun right =>
        test (P.lower.join (P.lower.forest left.1) (P.lower.branch right.1)) fun p =>
          P.lower.isForest p (P.lower.forest bound.1) && left.2 + right.2 ≤ bound.2)
  P.branches.flatten f.joinHints

noncomputable def topHolds (f : Summary) := f.order < P.first || (P.upper.tops (P.upper.forest f.case)).all fun top =>
  test (nth f.bounds (f.rootHints.headD 0)) fun own => (P.lower.tops (P.lower.forest own.1)).any (own.2 + · ≤ top)

noncomputable def rowHolds (row : List Summary) := row.all fun f => P.rootsHold f && P.joinsHold f && P.topHolds f

def Holds := P.startHolds = true ∧ ∀ row ∈ P.forests, P.rowHolds row = true

variable {P}

theorem rows (first : P.rowHolds row = true) (rest : ∀ it ∈ others, P.rowHolds it = true) : ∀ it ∈ row :: others, P.rowHolds it = true :=
  List.forall_mem_cons.mpr ⟨first, rest⟩

theorem Holds.at (h : P.Holds) (mem : f ∈ P.forests.flatten) :
    (P.rootsHold f = true ∧ P.joinsHold f = true) ∧ P.topHolds f = true := by
  obtain ⟨row, inRows, inRow⟩ := List.mem_flatten.mp mem
  simpa using List.all_eq_true.mp (h.2 row inRows) f inRow

/-- The induction: every run of the upper automaton is described by a summary. -/
theorem Holds.describes (h : P.Holds) {t q c} (run : P.upper.Run t q c) : ∃ f ∈ P.forests.flatten,
    q = P.upper.forest f.case ∧ min t.order P.first ≤ f.order ∧
    ∀ bound ∈ f.bounds, ∃ x, P.lower.Run t (P.lower.forest bound.1) x ∧ x ≤ c + bound.2 := by
  induction t generalizing q c with
  | single =>
    obtain ⟨_, covered⟩ := allHinted_mem h.1 run.1
    obtain ⟨f, mem, case, order, bounds⟩ := isCovered_mem covered
    refine ⟨f, mem, P.upper.forest_eq case, by simp [Tree.order]; omega, fun bound mem => ?_⟩
    obtain ⟨_, _, follows⟩ := bounds bound mem
    simp only [test_iff, Bool.and_eq_true, decide_eq_true_eq] at follows
    obtain ⟨p, initial, same, _⟩ := follows
    exact ⟨0, ⟨P.lower.forest_eq same ▸ nth_mem initial, rfl⟩, by have := run.2; omega⟩
  | link a b ha hb =>
    obtain ⟨p, x, r, y, s, z, runA, runB, root, join, rfl⟩ := run
    obtain ⟨f, memF, rfl, orderF, boundsF⟩ := ha runA
    obtain ⟨g, memG, rfl, orderG, boundsG⟩ := hb runB
    obtain ⟨_, covered⟩ := allHinted_mem (h.at memG).1.1 root
    obtain ⟨branch, memB, caseB, orderB, boundsB⟩ := isCovered_mem covered
    obtain ⟨_, covered⟩ := allHinted_mem (h.at memF).1.2 memB
    rw [← P.upper.branch_eq caseB, join, Option.all_some] at covered
    obtain ⟨whole, mem, case, order, bounds⟩ := isCovered_mem covered
    refine ⟨whole, mem, P.upper.forest_eq case, by simp only [Tree.order]; omega, fun bound mem => ?_⟩
    obtain ⟨_, _, follows⟩ := bounds bound mem
    simp only [test_iff, Bool.and_eq_true, decide_eq_true_eq] at follows
    obtain ⟨left, inF, right, inB, joined, lowerJoin, same, _⟩ := follows
    obtain ⟨_, _, follows⟩ := boundsB right (nth_mem inB)
    simp only [test_iff, Bool.and_eq_true, decide_eq_true_eq] at follows
    obtain ⟨own, inG, answer, lowerRoot, sameBranch, _⟩ := follows
    obtain ⟨u, lowerA, _⟩ := boundsF left (nth_mem inF)
    obtain ⟨v, lowerB, _⟩ := boundsG own (nth_mem inG)
    rw [← P.lower.branch_eq sameBranch, P.lower.forest_eq same] at lowerJoin
    exact ⟨_, ⟨_, _, _, _, answer.1, answer.2, lowerA, lowerB, nth_mem lowerRoot, lowerJoin, rfl⟩, by omega⟩

/-- For each run of the upper automaton, the lower one has a run that costs no more. -/
theorem Holds.answers (h : P.Holds) (order : P.first ≤ t.order) (cost : P.upper.Costs t k) :
    ∃ own, P.lower.Costs t own ∧ own ≤ k := by
  obtain ⟨c, top, ⟨q, run, isTop⟩, rfl⟩ := cost
  obtain ⟨f, mem, rfl, _, bounds⟩ := h.describes run
  have holds := (h.at mem).2
  simp only [topHolds, Bool.or_eq_true, decide_eq_true_eq, List.all_eq_true, test_iff, List.any_eq_true] at holds
  obtain ⟨own, inF, answer, isAnswer, _⟩ := holds.resolve_left (by omega) top isTop
  obtain ⟨x, lowerRun, _⟩ := bounds own (nth_mem inF)
  exact ⟨_, ⟨x, answer, ⟨_, lowerRun, isAnswer⟩, rfl⟩, by omega⟩

theorem Holds.le (h : P.Holds) (order : P.first ≤ t.order) (upper : P.upper.Costs t k) (lower : P.lower.AtLeast t least) :
    least ≤ k := by
  obtain ⟨own, cost, _⟩ := h.answers order upper
  have := lower own cost
  omega

theorem has_run {A : Automaton Int} : (∃ own, (Automaton.plus B 0 A).Costs t own ∧ own ≤ k) → ∃ own, A.Costs t own
  | ⟨_, cost, _⟩ => by obtain ⟨_, own, _, cost, _⟩ := Automaton.costs_plus.mp cost; exact ⟨own, cost⟩

end Proof

/-! ## Counting up to a threshold, and then by remainders -/

def reduce (threshold period count : Int) := if count < threshold then count else threshold + (count - threshold) % period

theorem reduce_add (positive : 0 < period) (more : 0 ≤ step) :
    reduce threshold period (reduce threshold period count + step) = reduce threshold period (count + step) := by
  have := Int.emod_nonneg (count - threshold) (Int.ne_of_gt positive)
  unfold reduce
  split
  · rfl
  · rw [if_neg (by omega), if_neg (by omega), show threshold + (count - threshold) % period + step - threshold =
      (count - threshold) % period + step by omega, Int.emod_add_emod, show count - threshold + step = count + step - threshold by omega]

theorem reduce_range (positive : 0 < period) (natural : 0 ≤ threshold) (own : 0 ≤ count) :
    0 ≤ reduce threshold period count ∧ reduce threshold period count < threshold + period := by
  have := Int.emod_nonneg (count - threshold) (Int.ne_of_gt positive)
  have := Int.emod_lt_of_pos (count - threshold) positive
  unfold reduce; omega

/-- The claim follows from the inequalities of its clauses by linear arithmetic. -/
macro "conclude" facts:ident* : tactic =>
  `(tactic| (revert $facts*; (try simp only [reduce]); first | done | omega | grind (splits := 1000)))

/-! ## The vertices and edges of two linked trees -/

namespace Tree

theorem order_pos (t : Tree) : 0 < t.order := by induction t <;> simp [order] <;> omega

theorem edge_lt {t : Tree} {e} (mem : e ∈ t.edges) : e.1 < e.2 ∧ e.2 < t.order := by
  induction t generalizing e with
  | single => cases mem
  | link a b ha hb => have := a.order_pos; have := b.order_pos; simp [edges, order] at mem ⊢; grind

theorem edgesAt_left {a b : Tree} (h : v < a.order) :
    (link a b).edgesAt v = a.edgesAt v ++ if v = 0 then [(0, a.order)] else [] := by
  simp only [edgesAt, edges, List.filter_append]
  rw [List.filter_eq_nil_iff (l := List.map _ _) |>.mpr (by simp; omega)]
  grind

theorem edgesAt_right {a b : Tree} : (link a b).edgesAt (a.order + v) =
    (b.edgesAt v).map (fun e => (a.order + e.1, a.order + e.2)) ++ if v = 0 then [(0, a.order)] else [] := by
  have := a.order_pos
  simp only [edgesAt, edges, List.filter_append, List.filter_map]
  rw [List.filter_eq_nil_iff (l := a.edges) |>.mpr fun e mem => by have := edge_lt mem; simp; omega]
  simp only [List.nil_append]
  congr 1
  · simp [Function.comp_def]
  · grind

theorem neighbours_left {a b : Tree} (h : v < a.order) :
    (link a b).neighbours v = a.neighbours v ++ if v = 0 then [a.order] else [] := by
  simp only [neighbours, edgesAt_left h]; grind

theorem neighbours_right {a b : Tree} :
    (link a b).neighbours (a.order + v) = (b.neighbours v).map (a.order + ·) ++ if v = 0 then [0] else [] := by
  have := a.order_pos
  simp only [neighbours, edgesAt_right, List.map_append, List.map_map]
  congr 1
  · apply List.map_congr_left; simp; grind
  · grind

theorem neighbour_lt {t : Tree} (mem : u ∈ t.neighbours v) : u < t.order := by
  obtain ⟨e, own, rfl⟩ := List.mem_map.mp mem
  have := edge_lt (List.mem_filter.mp own).1
  grind

theorem mem_vertices {t : Tree} : v ∈ t.vertices ↔ v < t.order := List.mem_range

end Tree

@[simp] theorem sumOver_nil : sumOver [] term = 0 := rfl
@[simp] theorem sumOver_cons : sumOver (first :: rest) term = term first + sumOver rest term := rfl
@[simp] theorem sumOver_append : sumOver (left ++ right) term = sumOver left term + sumOver right term := by simp [sumOver]
@[simp] theorem sumOver_map : sumOver (List.map f list) term = sumOver list fun it => term (f it) := by
  simp [sumOver, Function.comp_def]

theorem sumOver_congr (h : ∀ it ∈ list, f it = g it) : sumOver list f = sumOver list g := by
  simp only [sumOver, List.map_congr_left h]

theorem sumOver_nonneg (h : ∀ it ∈ list, 0 ≤ term it) : 0 ≤ sumOver list term := by
  induction list <;> simp <;> grind

theorem Tree.degree_nonneg {t : Tree} : 0 ≤ t.degree v := sumOver_nonneg (by simp)
