/-! ## From a rule at each vertex to its automaton -/

/-- A rule with finitely many kinds of vertex. A vertex of kind `k` *gives* its neighbours a number. It starts in a state
that depends on that number too, and reads what they give. State 0 is never left, and has no cost for any kind. -/
structure Counting where
  kinds : Nat
  givens : Nat
  gives : Nat → Nat
  start : Nat → Nat
  next : Nat → Nat → Nat
  cost : Nat → Nat → Option Int

namespace Counting
variable (C : Counting)

def ends (given state : Nat) : List Int :=
  (List.range C.kinds).filterMap fun kind => if C.gives kind = given then C.cost state kind else none

/-- A forest's case has what its parent gives, and the parent's state. A branch's has what its parent gives, and what its
own top vertex does. -/
abbrev automaton : Automaton Int where
  Forest := Nat × Nat
  Branch := Nat × Nat
  initial := (List.range C.givens).map fun given => (given, C.start given)
  roots q := (List.range C.givens).flatMap fun parent => (C.ends q.1 (C.next q.2 parent)).map ((parent, q.1), ·)
  join q s := cond (Nat.beq q.1 s.1) (cond (Nat.beq (C.next q.2 s.2) 0) none (some (q.1, C.next q.2 s.2))) none
  tops q := C.ends q.1 q.2
  forest := Automaton.numberedPair
  branch := Automaton.numberedPair
  isForest := Automaton.isPair
  isBranch := Automaton.isPair
  forest_eq := Automaton.pair_eq
  branch_eq := Automaton.pair_eq

/-- The state of a vertex, once it has read all its neighbours. `gives` has what each vertex gives. -/
def state (t : Tree) (gives : Nat → Nat) (v : Nat) := ((t.neighbours v).map gives).foldl C.next (C.start (gives v))

/-- Each vertex but the first has its cost. -/
def Below (t : Tree) (gives : Nat → Nat) (cost : Nat → Int) :=
  (∀ v < t.order, gives v < C.givens) ∧ ∀ v < t.order, 0 < v → cost v ∈ C.ends (gives v) (C.state t gives v)

variable {C}

theorem state_congr (h : ∀ u < t.order, f u = g u) (own : v < t.order) : C.state t f v = C.state t g v := by
  simp only [state, h v own, List.map_congr_left fun u mem => h u (Tree.neighbour_lt mem)]

theorem state_left (h : v < a.order) :
    C.state (.link a b) f v = if v = 0 then C.next (C.state a f v) (f a.order) else C.state a f v := by
  simp only [state, Tree.neighbours_left h]; split <;> simp

theorem state_right : C.state (.link a b) f (a.order + v) =
    if v = 0 then C.next (C.state b (fun u => f (a.order + u)) v) (f 0) else C.state b (fun u => f (a.order + u)) v := by
  simp only [state, Tree.neighbours_right]; split <;> simp [Function.comp_def]

theorem sum_link : sumOver (Tree.link a b).vertices f = sumOver a.vertices f + sumOver b.vertices fun v => f (a.order + v) := by
  simp [Tree.vertices, Tree.order, List.range_add]

theorem of_run (run : C.automaton.Run t q c) :
    ∃ gives cost, C.Below t gives cost ∧ q = (gives 0, C.state t gives 0) ∧ c + cost 0 = sumOver t.vertices cost := by
  induction t generalizing q c with
  | single =>
    obtain ⟨given, small, rfl⟩ := List.mem_map.mp run.1
    exact ⟨fun _ => given, fun _ => 0, by simp_all [Below, Tree.order], rfl, by simp [run.2, Tree.vertices, Tree.order]⟩
  | link a b ha hb =>
    obtain ⟨p, x, r, y, s, z, runA, runB, root, join, rfl⟩ := run
    obtain ⟨f, costA, belowA, rfl, sumA⟩ := ha runA
    obtain ⟨g, costB, belowB, rfl, sumB⟩ := hb runB
    simp only [List.mem_flatMap, List.mem_map, Prod.mk.injEq] at root
    obtain ⟨parent, _, _, isEnd, rfl, rfl⟩ := root
    obtain ⟨rfl, rfl⟩ : f 0 = parent ∧ (f 0, C.next (C.state a f 0) (g 0)) = q := by
      simp only [Bool.cond_eq_ite, Nat.beq_eq] at join; grind
    rename_i z _
    have := a.order_pos
    let gives v := if v < a.order then f v else g (v - a.order)
    have left {v} (h : v < a.order) : C.state a gives v = C.state a f v := state_congr (by grind) h
    have right : (fun u => gives (a.order + u)) = g := by grind
    refine ⟨gives, fun v => if v < a.order then costA v else if v = a.order then z else costB (v - a.order), ⟨?_, ?_⟩, ?_, ?_⟩
    · have := belowA.1; have := belowB.1; grind [Tree.order]
    · intro v small _
      by_cases h : v < a.order
      · have := belowA.2 v; rw [state_left h, left h]; grind
      · obtain ⟨u, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt h)
        have := belowB.2 u; rw [state_right, right]; grind [Tree.order]
    · rw [state_left this, left this]; grind
    · obtain ⟨n, order⟩ := Nat.exists_eq_add_one_of_ne_zero (Nat.ne_of_gt b.order_pos)
      rw [sum_link, sumOver_congr (list := a.vertices) (g := costA) (by grind [Tree.mem_vertices])]
      simp only [Tree.vertices, order, List.range_succ_eq_map, sumOver_cons, sumOver_map] at sumA sumB ⊢
      rw [sumOver_congr (list := List.range n) (g := fun v => costB v.succ) (by grind)]
      grind

/-- State 0 is as described. -/
def IsTidy (C : Counting) := (∀ given, C.next 0 given = 0) ∧ ∀ kind, C.cost 0 kind = none

theorem to_run {gives cost} (tidy : C.IsTidy) (below : C.Below t gives cost) (live : C.state t gives 0 ≠ 0) :
    C.automaton.Run t (gives 0, C.state t gives 0) (sumOver t.vertices cost - cost 0) := by
  induction t generalizing gives cost with
  | single => exact ⟨List.mem_map.mpr ⟨gives 0, List.mem_range.mpr (below.1 0 (by decide)), rfl⟩, by simp [Tree.vertices, Tree.order]⟩
  | link a b ha hb =>
    have posA := a.order_pos; have posB := b.order_pos
    have isEnd := below.2 (a.order + 0) (by simp [Tree.order]; omega) (by omega)
    rw [state_right] at isEnd
    rw [state_left posA] at live ⊢
    have belowA : C.Below a gives cost := ⟨by have := below.1; grind [Tree.order], fun v h _ => by
      have := below.2 v; rw [state_left h] at this; grind [Tree.order]⟩
    have belowB : C.Below b (fun u => gives (a.order + u)) fun u => cost (a.order + u) :=
      ⟨by have := below.1; grind [Tree.order], fun v h _ => by
        have := below.2 (a.order + v); rw [state_right] at this; grind [Tree.order]⟩
    refine ⟨_, _, _, _, (gives 0, gives a.order), cost a.order, ha belowA ?_, hb belowB ?_, ?_, ?_, ?_⟩
    · grind [tidy.1]
    · intro dead; simp [dead, ends, tidy.1, tidy.2] at isEnd
    · exact List.mem_flatMap.mpr ⟨gives 0, List.mem_range.mpr (belowA.1 0 posA), List.mem_map.mpr ⟨_, isEnd, rfl⟩⟩
    · simp_all [Bool.cond_eq_ite]
    · rw [sum_link]; simp; omega

theorem costs_iff (tidy : C.IsTidy) : C.automaton.Costs t k ↔ ∃ gives cost : Nat → _,
    (∀ v < t.order, gives v < C.givens ∧ cost v ∈ C.ends (gives v) (C.state t gives v)) ∧ k = sumOver t.vertices cost := by
  constructor
  · rintro ⟨c, top, ⟨q, run, isTop⟩, rfl⟩
    obtain ⟨gives, cost, below, rfl, sum⟩ := of_run run
    refine ⟨gives, fun v => if v = 0 then top else cost v, by have := below.1; have := below.2; grind, ?_⟩
    obtain ⟨n, order⟩ := Nat.exists_eq_add_one_of_ne_zero (Nat.ne_of_gt t.order_pos)
    simp [Tree.vertices, order, List.range_succ_eq_map] at sum ⊢
    omega
  · rintro ⟨gives, cost, all, rfl⟩
    have top := (all 0 t.order_pos).2
    refine ⟨_, cost 0, ⟨_, to_run (cost := cost) tidy ⟨by grind, by grind⟩ ?_, top⟩, by omega⟩
    intro dead; simp [dead, ends, tidy.2] at top

end Counting

/-- A sum over a vertex's neighbours, of a term in their labels and degrees. -/
structure Total where
  threshold : Nat
  period : Nat
  term : Int → Int → Int

def Total.reduce (total : Total) := _root_.reduce total.threshold (total.period + 1)

/-- A rule in a vertex's label and totals, of which the first is its degree. Each period is given less 1. -/
structure Rule where
  labels : List Int
  threshold : Nat
  period : Nat
  sums : List Total
  /-- The vertex's size, if the rule holds there. -/
  size : Int → List Int → Option Int

namespace Rule
variable (R : Rule)

def degree : Total := ⟨R.threshold, R.period, fun _ _ => 1⟩
def totals := R.degree :: R.sums

def totalsAt (t : Tree) (x : Nat → Int) (v : Nat) := R.totals.map fun it => ∑ u ∈ t.neighbours v, it.term (x u) (t.degree u)

def IsSize (t : Tree) (k : Int) := ∃ x size : Nat → Int,
  (∀ v < t.order, x v ∈ R.labels ∧ R.size (x v) (R.totalsAt t x v) = some (size v)) ∧ k = sumOver t.vertices size

/-- The rule and its terms depend only on the reduced totals. -/
def IsStable := ∀ x ∈ R.labels,
  (∀ count : Total → Nat, R.size x (R.totals.map fun it => count it) = R.size x (R.totals.map fun it => it.reduce (count it))) ∧
  ∀ d : Nat, R.totals.map (·.term x d) = R.totals.map (·.term x (R.degree.reduce d))

/-- Each label with each reduced degree. -/
def kinds : List (Int × Int) := R.labels.flatMap fun x => (List.range (R.threshold + (R.period + 1))).map fun d : Nat => (x, d)

/-- All that some reduced totals can be. -/
def box : List Total → List (List Int)
  | [] => [[]]
  | it :: rest => (List.range (it.threshold + (it.period + 1))).flatMap fun count : Nat => (box rest).map (↑count :: ·)

/-- What ties a rule to a `Counting`: the terms of each number that is given, and the state for that and some totals. -/
structure Tie where
  terms : Nat → List Int
  state : Nat → List Int → Nat

def step (totals terms : List Int) := List.zipWith (fun (it : Total) sum => it.reduce sum) R.totals (List.zipWith (· + ·) totals terms)

def kind (k : Nat) := R.kinds.getD k (0, 0)

def Fits (C : Counting) (T : Tie) :=
  C.kinds = R.kinds.length ∧
  (∀ k < C.kinds, C.gives k < C.givens ∧ (∀ it ∈ R.totals, 0 ≤ it.term (R.kind k).1 (R.kind k).2) ∧
    T.terms (C.gives k) = R.totals.map (·.term (R.kind k).1 (R.kind k).2)) ∧
  ∀ given < C.givens, C.start given = T.state given (R.totals.map (·.reduce 0)) ∧ ∀ totals ∈ box R.totals,
    (∀ other < C.givens, C.next (T.state given totals) other = T.state given (R.step totals (T.terms other))) ∧
    ∀ k < C.kinds, C.gives k = given →
      C.cost (T.state given totals) k = if (R.kind k).2 = totals.headD 0 then R.size (R.kind k).1 totals else none

instance : Decidable (Fits R C T) := by unfold Fits; infer_instance

variable {R}

theorem mem_box {list : List Total} {count : Total → Int} (h : ∀ it ∈ list, 0 ≤ count it) :
    list.map (fun it => it.reduce (count it)) ∈ box list := by
  induction list with
  | nil => simp [box]
  | cons it rest ih =>
    have := reduce_range (threshold := it.threshold) (period := it.period + 1) (by omega) (by omega) (h it (by simp))
    refine List.mem_flatMap.mpr ⟨(it.reduce (count it)).toNat, by simp only [List.mem_range, Total.reduce]; omega, ?_⟩
    exact List.mem_map.mpr ⟨_, ih (by grind), by simp [Total.reduce]; omega⟩

/-- The state after some neighbours, given by their kinds. -/
theorem Fits.state (fits : R.Fits C T) (small : given < C.givens) (kinds : List Nat) (all : ∀ k ∈ kinds, k < C.kinds)
    (sum : Total → Int) (natural : ∀ it ∈ R.totals, 0 ≤ sum it) :
    (kinds.map C.gives).foldl C.next (T.state given (R.totals.map fun it => it.reduce (sum it))) =
      T.state given (R.totals.map fun it => it.reduce (sum it + ∑ k ∈ kinds, it.term (R.kind k).1 (R.kind k).2)) := by
  induction kinds generalizing sum with
  | nil => simp
  | cons k rest ih =>
    obtain ⟨gives, terms, same⟩ := fits.2.1 k (all k (by simp))
    have stepped : R.step (R.totals.map fun it => it.reduce (sum it)) (T.terms (C.gives k)) =
        R.totals.map fun it => it.reduce (sum it + it.term (R.kind k).1 (R.kind k).2) := by
      simp only [step, same, List.zipWith_map_left, List.zipWith_map_right, List.zipWith_self]
      exact List.map_congr_left fun it mem => reduce_add (by omega) (terms it mem)
    simp only [List.map_cons, List.foldl_cons, ((fits.2.2 given small).2 _ (mem_box natural)).1 _ gives, stepped]
    rw [ih (by grind) _ (by grind)]
    simp [Int.add_assoc]

/-- What the counting gives a vertex, if each has a kind. -/
theorem Fits.cost (fits : R.Fits C T) {t : Tree} {kind gives : Nat → Nat}
    (all : ∀ u < t.order, kind u < C.kinds ∧ gives u = C.gives (kind u)) (own : v < t.order) :
    C.cost (C.state t gives v) (kind v) = if (R.kind (kind v)).2 = R.degree.reduce (t.degree v) then R.size (R.kind (kind v)).1
      (R.totals.map fun it => it.reduce (∑ u ∈ t.neighbours v, it.term (R.kind (kind u)).1 (R.kind (kind u)).2)) else none := by
  have near u (mem : u ∈ t.neighbours v) := all u (Tree.neighbour_lt mem)
  have small := (fits.2.1 _ (all v own).1).1
  have state := fits.state small ((t.neighbours v).map kind) (by grind) (fun _ => 0) (by simp)
  simp only [List.map_map, Int.zero_add, sumOver_map] at state
  rw [Counting.state, (all v own).2, (fits.2.2 _ small).1, List.map_congr_left (g := C.gives ∘ kind) fun u mem => (near u mem).2, state]
  exact ((fits.2.2 _ small).2 _ (mem_box fun it mem => sumOver_nonneg fun u isNear =>
    (fits.2.1 _ (near u isNear).1).2.1 it mem)).2 _ (all v own).1 rfl

/-- If the kinds have the right degrees, that is the rule's own size. -/
theorem Fits.size (fits : R.Fits C T) (stable : R.IsStable) {t : Tree} {kind gives : Nat → Nat} {x : Nat → Int}
    (all : ∀ u < t.order, kind u < C.kinds ∧ gives u = C.gives (kind u))
    (right : ∀ u < t.order, x u ∈ R.labels ∧ R.kind (kind u) = (x u, R.degree.reduce (t.degree u))) (own : v < t.order) :
    C.cost (C.state t gives v) (kind v) = R.size (x v) (R.totalsAt t x v) := by
  have term it (mem : it ∈ R.totals) u (near : u ∈ t.neighbours v) :
      it.term (x u) (t.degree u) = it.term (R.kind (kind u)).1 (R.kind (kind u)).2 := by
    have ⟨label, same⟩ := right u (Tree.neighbour_lt near)
    simpa [same, Int.toNat_of_nonneg Tree.degree_nonneg] using List.map_inj_left.mp ((stable _ label).2 (t.degree u).toNat) it mem
  let count (it : Total) := (∑ u ∈ t.neighbours v, it.term (x u) (t.degree u)).toNat
  have counted it (mem : it ∈ R.totals) : (count it : Int) = ∑ u ∈ t.neighbours v, it.term (x u) (t.degree u) :=
    Int.toNat_of_nonneg (sumOver_nonneg fun u near => term it mem u near ▸ (fits.2.1 _ (all u (Tree.neighbour_lt near)).1).2.1 it mem)
  rw [fits.cost all own, (right v own).2, if_pos rfl, totalsAt, ← List.map_congr_left counted, (stable _ (right v own).1).1]
  exact congrArg _ (List.map_congr_left fun it mem => by rw [counted it mem, sumOver_congr (term it mem)])

theorem Fits.has (fits : R.Fits C T) (stable : R.IsStable) (tidy : C.IsTidy) (t : Tree) : C.automaton.Has t (R.IsSize t) := by
  intro k
  rw [Counting.costs_iff tidy]
  constructor
  · rintro ⟨x, size, all, rfl⟩
    have choice v : ∃ k, v < t.order → k < C.kinds ∧ R.kind k = (x v, R.degree.reduce (t.degree v)) := by
      by_cases own : v < t.order
      · have := reduce_range (threshold := R.threshold) (period := R.period + 1) (by omega) (by omega) (t.degree_nonneg (v := v))
        obtain ⟨k, small, same⟩ := List.getElem_of_mem (l := R.kinds) (a := (x v, R.degree.reduce (t.degree v))) <|
          List.mem_flatMap.mpr ⟨x v, (all v own).1, List.mem_map.mpr ⟨(R.degree.reduce (t.degree v)).toNat,
            by simp only [List.mem_range, Total.reduce, degree]; omega, by simp [Total.reduce, degree]; omega⟩⟩
        exact ⟨k, fun _ => ⟨fits.1 ▸ small, by simp [kind, small, same]⟩⟩
      · exact ⟨0, by omega⟩
    obtain ⟨kind, right⟩ := Classical.axiomOfChoice choice
    refine ⟨fun v => C.gives (kind v), size, fun v own => ⟨(fits.2.1 _ (right v own).1).1, ?_⟩, rfl⟩
    refine List.mem_filterMap.mpr ⟨kind v, List.mem_range.mpr (right v own).1, ?_⟩
    rw [if_pos rfl, fits.size stable (x := x) (by grind) (by grind) own, (all v own).2]
  · rintro ⟨gives, size, all, rfl⟩
    have choice v : ∃ k, v < t.order → k < C.kinds ∧ gives v = C.gives k ∧ C.cost (C.state t gives v) k = some (size v) := by
      by_cases own : v < t.order
      · obtain ⟨k, small, same⟩ := List.mem_filterMap.mp (all v own).2
        exact ⟨k, by grind⟩
      · exact ⟨0, by omega⟩
    obtain ⟨kind, chosen⟩ := Classical.axiomOfChoice choice
    have kinds : ∀ u < t.order, kind u < C.kinds ∧ gives u = C.gives (kind u) := by grind
    have right u (own : u < t.order) :
        (R.kind (kind u)).1 ∈ R.labels ∧ R.kind (kind u) = ((R.kind (kind u)).1, R.degree.reduce (t.degree u)) := by
      have small := fits.1 ▸ (chosen u own).1
      have mem : R.kind (kind u) ∈ R.kinds := by simp [Rule.kind, small]
      obtain ⟨x, label, mem⟩ := List.mem_flatMap.mp mem
      have := fits.cost kinds own
      grind
    exact ⟨fun v => (R.kind (kind v)).1, size, fun v own =>
      ⟨(right v own).1, by rw [← fits.size stable kinds right own, (chosen v own).2.2]⟩, rfl⟩

/-- A rule whose size is given under a condition, as the statement has it. -/
theorem isSize_iff {t : Tree} {holds : (Nat → Int) → Nat → Prop} {size : (Nat → Int) → Nat → Int} [∀ x v, Decidable (holds x v)]
    (same : ∀ x v, R.size (x v) (R.totalsAt t x v) = if holds x v then some (size x v) else none) :
    (∃ x : Nat → Int, (∀ v ∈ t.vertices, x v ∈ R.labels ∧ holds x v) ∧ k = ∑ v ∈ t.vertices, size x v) ↔ R.IsSize t k := by
  simp only [IsSize, same, Tree.mem_vertices]
  constructor
  · rintro ⟨x, all, rfl⟩
    exact ⟨x, size x, by grind, rfl⟩
  · rintro ⟨x, own, all, rfl⟩
    exact ⟨x, by grind, sumOver_congr (by grind [Tree.mem_vertices])⟩

end Rule

/-- A `Counting` from its tables. The rows of `next` and `cost` are for the states from 1. -/
def Counting.ofTables (gives start : List Nat) (next : List (List Nat)) (cost : List (List (Option Int))) : Counting where
  kinds := gives.length
  givens := start.length
  gives kind := gives.getD kind 0
  start given := start.getD given 0
  next state given := (([] :: next).getD state []).getD given 0
  cost state kind := (([] :: cost).getD state []).getD kind none

theorem Counting.tidy {gives start next cost} : (ofTables gives start next cost).IsTidy := by simp [IsTidy, ofTables]

/-- A `Tie` from its tables. A row of `states` goes through the box of totals in order. -/
def Rule.tie (R : Rule) (terms : List (List Int)) (states : List (List Nat)) : Tie where
  terms given := terms.getD given []
  state given totals := (states.getD given []).getD
    ((R.totals.zip totals).foldl (fun place it => place * (it.1.threshold + (it.1.period + 1)) + it.2.toNat) 0) 0

/-- Once the labels are taken one by one, that a rule is stable is a statement of linear arithmetic. -/
macro "stable" rule:ident : tactic => `(tactic| (
  simp only [Rule.IsStable, $rule:ident, Rule.totals, Rule.degree, Total.reduce, List.map, List.getD_cons_zero, List.getD_cons_succ,
    Int.neg_zero, List.forall_mem_cons, List.not_mem_nil, false_imp_iff, implies_true, List.cons.injEq, and_true, true_and]
  all_goals and_intros <;> intros <;> (try simp only [reduce]) <;> grind (splits := 1000)))
