/-! ## From a rule on the number of chosen edges at each vertex to its automaton -/

structure EdgeRule where
  threshold : Nat
  /-- It is given less 1. -/
  period : Nat
  holds : Int → Bool

namespace EdgeRule
variable (R : EdgeRule)

def reduce := _root_.reduce R.threshold (R.period + 1)
def load (t : Tree) (x : Nat × Nat → Int) (v : Nat) := ∑ e ∈ t.edgesAt v, x e

def IsSize (t : Tree) (k : Int) := ∃ x : Nat × Nat → Int,
  (∀ e ∈ t.edges, x e ∈ [0, 1]) ∧ (∀ v ∈ t.vertices, R.holds (load t x v) = true) ∧ k = ∑ e ∈ t.edges, x e

def IsStable := ∀ count : Int, 0 ≤ count → R.holds (R.reduce count) = R.holds count

/-- A forest's case is its parent's reduced number of chosen edges. A branch's is 1 if its edge is chosen. -/
abbrev automaton : Automaton Int where
  Forest := Int
  Branch := Int
  initial := [R.reduce 0]
  roots q := [0, 1].filterMap fun chosen => if R.holds (R.reduce (q + chosen)) then some (chosen, chosen) else none
  join q chosen := some (R.reduce (q + chosen))
  tops q := if R.holds q then [0] else []
  forest := Int.ofNat
  branch := Int.ofNat
  isForest p q := p = q
  isBranch p q := p = q
  forest_eq := of_decide_eq_true
  branch_eq := of_decide_eq_true

def Below (t : Tree) (x : Nat × Nat → Int) :=
  (∀ e ∈ t.edges, x e ∈ [0, 1]) ∧ ∀ v < t.order, 0 < v → R.holds (load t x v) = true

def shifted (a : Tree) (x : Nat × Nat → Int) (e : Nat × Nat) := x (a.order + e.1, a.order + e.2)

variable {R}

theorem load_nonneg {t : Tree} (h : ∀ e ∈ t.edges, x e ∈ [0, 1]) : 0 ≤ load t x v :=
  sumOver_nonneg fun e mem => by have := h e (List.mem_filter.mp mem).1; simp at this; omega

theorem load_left (h : v < a.order) : load (.link a b) x v = load a x v + if v = 0 then x (0, a.order) else 0 := by
  simp only [load, Tree.edgesAt_left h]; split <;> simp

theorem load_right : load (.link a b) x (a.order + v) = load b (shifted a x) v + if v = 0 then x (0, a.order) else 0 := by
  simp only [load, Tree.edgesAt_right]; split <;> simp [shifted]

theorem below_link : R.Below (.link a b) x ↔ R.Below a x ∧ R.Below b (shifted a x) ∧ x (0, a.order) ∈ [0, 1] ∧
    R.holds (load b (shifted a x) 0 + x (0, a.order)) = true := by
  have := a.order_pos; have := b.order_pos
  simp only [Below, Tree.edges, Tree.order, List.forall_mem_append, List.forall_mem_map, List.forall_mem_singleton]
  constructor
  · rintro ⟨⟨⟨inA, inB⟩, own⟩, all⟩
    refine ⟨⟨inA, fun v h _ => ?_⟩, ⟨inB, fun v _ _ => ?_⟩, own, ?_⟩
    · simpa [load_left h, show v ≠ 0 by omega] using all v (by omega) (by omega)
    · simpa [load_right, show v ≠ 0 by omega] using all (a.order + v) (by omega) (by omega)
    · have top := all (a.order + 0) (by omega) (by omega)
      rwa [load_right] at top
  · rintro ⟨⟨inA, allA⟩, ⟨inB, allB⟩, own, top⟩
    refine ⟨⟨⟨inA, inB⟩, own⟩, fun v _ _ => ?_⟩
    by_cases h : v < a.order
    · simpa [load_left h, show v ≠ 0 by omega] using allA v h (by omega)
    · obtain ⟨u, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt h)
      rw [load_right]
      split
      · subst u; exact top
      · simpa using allB u (by omega) (by omega)

theorem run_iff (stable : R.IsStable) {t q c} :
    R.automaton.Run t q c ↔ ∃ x, R.Below t x ∧ q = R.reduce (load t x 0) ∧ c = ∑ e ∈ t.edges, x e := by
  have natural {chosen : Int} (h : chosen ∈ [0, 1]) : 0 ≤ chosen := by simp at h; omega
  have add {count chosen : Int} (h : chosen ∈ [0, 1]) : R.reduce (R.reduce count + chosen) = R.reduce (count + chosen) :=
    reduce_add (by omega) (natural h)
  have root {b x chosen} (below : R.Below b x) (h : chosen ∈ [0, 1]) :
      R.holds (R.reduce (R.reduce (load b x 0) + chosen)) = R.holds (load b x 0 + chosen) := by
    rw [add h, stable _ (Int.add_nonneg (load_nonneg below.1) (natural h))]
  induction t generalizing q c with
  | single => simp [Automaton.Run, Below, Tree.edges, Tree.order, load, Tree.edgesAt]
  | link a b ha hb =>
    have pos := a.order_pos
    constructor
    · rintro ⟨p, _, r, _, s, z, runA, runB, isRoot, join, rfl⟩
      obtain ⟨f, belowA, rfl, rfl⟩ := ha.mp runA
      obtain ⟨g, belowB, rfl, rfl⟩ := hb.mp runB
      obtain ⟨chosen, bit, isRoot⟩ := List.mem_filterMap.mp isRoot
      rw [root belowB bit] at isRoot
      let x (e : Nat × Nat) := if e.2 < a.order then f e else if e.1 < a.order then chosen else g (e.1 - a.order, e.2 - a.order)
      have left e (mem : e ∈ a.edges) : x e = f e := if_pos (Tree.edge_lt mem).2
      have loads v : load a x v = load a f v := sumOver_congr fun e mem => left e (List.mem_filter.mp mem).1
      have right : shifted a x = g := by
        funext e; simp only [shifted, x]; rw [if_neg (by omega), if_neg (by omega)]; simp
      have own : x (0, a.order) = chosen := by simp [x, pos]
      simp only [Option.ite_none_right_eq_some, Option.some.injEq, Prod.mk.injEq] at isRoot
      obtain ⟨top, rfl, rfl⟩ := isRoot
      refine ⟨x, below_link.mpr ⟨⟨fun e mem => left e mem ▸ belowA.1 e mem, by simpa only [loads] using belowA.2⟩, ?_⟩, ?_, ?_⟩
      · rw [right, own]; exact ⟨belowB, bit, top⟩
      · rw [load_left pos, loads, own, if_pos rfl, ← add bit]; exact (Option.some.inj join).symm
      · rw [← sumOver_congr left, ← right]; simp [Tree.edges, own, shifted, Int.add_assoc]
    · rintro ⟨x, below, rfl, rfl⟩
      obtain ⟨belowA, belowB, bit, top⟩ := below_link.mp below
      refine ⟨_, _, _, _, x (0, a.order), x (0, a.order), ha.mpr ⟨x, belowA, rfl, rfl⟩, hb.mpr ⟨_, belowB, rfl, rfl⟩,
        List.mem_filterMap.mpr ⟨_, bit, by rw [root belowB bit, if_pos top]⟩, ?_, by simp [Tree.edges, shifted]; omega⟩
      rw [load_left pos, if_pos rfl, ← add bit]

theorem has (stable : R.IsStable) (t : Tree) : R.automaton.Has t (R.IsSize t) := by
  intro k
  constructor
  · rintro ⟨x, bits, all, rfl⟩
    simp only [Tree.mem_vertices] at all
    exact ⟨_, 0, ⟨_, (run_iff stable).mpr ⟨x, ⟨bits, fun v h _ => all v h⟩, rfl, rfl⟩,
      by simp [stable _ (load_nonneg bits), all 0 t.order_pos]⟩, by simp⟩
  · rintro ⟨c, top, ⟨q, run, isTop⟩, rfl⟩
    obtain ⟨x, below, rfl, rfl⟩ := (run_iff stable).mp run
    simp [stable _ (load_nonneg below.1)] at isTop
    exact ⟨x, below.1, fun v mem => if top : v = 0 then top ▸ isTop.1 else below.2 v (Tree.mem_vertices.mp mem) (by omega), by omega⟩

/-- A rule that is given by a condition, as the statement has it. -/
theorem isSize_iff {t : Tree} {holds : Int → Prop} [DecidablePred holds] (same : ∀ load, R.holds load = decide (holds load)) :
    (∃ x : Nat × Nat → Int, (∀ e ∈ t.edges, x e ∈ [0, 1]) ∧ (∀ v ∈ t.vertices, holds (∑ e ∈ t.edgesAt v, x e)) ∧
      k = ∑ e ∈ t.edges, x e) ↔ R.IsSize t k := by
  simp only [IsSize, same, load, decide_eq_true_eq]

end EdgeRule
