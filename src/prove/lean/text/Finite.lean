/-! ## Finite conditions: automata that cost nothing, and read a reduced number at the top -/

namespace Automaton

theorem Reads.pair (a : Reads A t v) (b : Reads B t w) : (pair A B).Reads t (v, w) := yields_pair.mpr ⟨0, 0, a, b, rfl⟩

/-- The runs of `A` that have no negative cost, with the cost so far in their cases. -/
abbrev counted (A : Automaton Int) (threshold period : Int) : Automaton Int where
  Forest := A.Forest × Int
  Branch := A.Branch × Int
  initial := A.initial.map (·, reduce threshold period 0)
  roots q := (A.roots q.1).map fun s => ((s.1, reduce threshold period (q.2 + s.2)), 0)
  join q s := (A.join q.1 s.1).map (·, reduce threshold period (q.2 + s.2))
  tops q := (A.tops q.1).map fun top => reduce threshold period (q.2 + top)
  forest k := (A.forest (k / base), ↑(k % base))
  branch k := (A.branch (k / base), ↑(k % base))
  isForest p q := A.isForest p.1 q.1 && p.2 = q.2
  isBranch p q := A.isBranch p.1 q.1 && p.2 = q.2
  forest_eq h := by simp at h; exact Prod.ext (A.forest_eq h.1) h.2
  branch_eq h := by simp at h; exact Prod.ext (A.branch_eq h.1) h.2

def OnlyCounts (A : Automaton Int) := ∀ q, (∀ s ∈ A.roots q, 0 ≤ s.2) ∧ ∀ top ∈ A.tops q, 0 ≤ top

theorem Costs.counted (cost : Costs A t k) (counts : A.OnlyCounts) (threshold period : Int)
    (positive : 0 < period := by decide) (natural : 0 ≤ threshold := by decide) :
    (A.counted threshold period).Reads t (reduce threshold period k) := by
  have runs {t q c} (run : A.Run t q c) : 0 ≤ c ∧ (A.counted threshold period).Run t (q, reduce threshold period c) 0 := by
    induction t generalizing q c with
    | single => obtain ⟨mem, rfl⟩ := run; exact ⟨by omega, List.mem_map.mpr ⟨_, mem, rfl⟩, rfl⟩
    | link a b ha hb =>
      obtain ⟨p, x, r, y, s, z, runA, runB, root, join, rfl⟩ := run
      have ⟨left, a⟩ := ha runA
      have ⟨right, b⟩ := hb runB
      have own : 0 ≤ z := (counts r).1 _ root
      refine ⟨by omega, _, 0, _, 0, _, 0, a, b, List.mem_map.mpr ⟨_, root, rfl⟩, ?_, rfl⟩
      simp only [join, Option.map_some, reduce_add positive own]
      rw [reduce_add positive (reduce_range positive natural (by omega)).1, Int.add_comm x, reduce_add positive left]
      congr 3; omega
  obtain ⟨c, top, ⟨q, run, isTop⟩, rfl⟩ := cost
  exact ⟨_, (runs run).2, List.mem_map.mpr ⟨top, isTop, reduce_add positive ((counts q).2 _ isTop)⟩⟩

theorem order_counts : (perVertex 1).OnlyCounts := by simp [OnlyCounts]

/-- For two numbers that follow from those of the linked trees. Once the second is at the ceiling, both are. -/
abbrev capped (link : Nat × Nat → Nat × Nat → Nat × Nat) (ceiling : Nat) : Automaton Int where
  Forest := Nat × Nat
  Branch := Nat × Nat
  initial := [(0, 0)]
  roots q := [(q, 0)]
  join q s := some (if (link q s).2 < ceiling then link q s else (ceiling, ceiling))
  tops q := [q.2]
  forest := numberedPair
  branch := numberedPair
  isForest := isPair
  isBranch := isPair
  forest_eq := pair_eq
  branch_eq := pair_eq

def fold (link : Nat × Nat → Nat × Nat → Nat × Nat) : Tree → Nat × Nat
  | .single => (0, 0)
  | .link a b => link (fold link a) (fold link b)

theorem reads_capped (grows : ∀ q s, q.2 ≤ (link q s).2 ∧ s.2 ≤ (link q s).2) (t : Tree) (ceiling : Nat)
    (positive : 0 < ceiling := by decide) : (capped link ceiling).Reads t (reduce ceiling 1 (fold link t).2) := by
  have run : (capped link ceiling).Run t (if (fold link t).2 < ceiling then fold link t else (ceiling, ceiling)) 0 := by
    induction t with
    | single => simp [Run, fold, positive]
    | link a b ha hb =>
      refine ⟨_, 0, _, 0, _, 0, ha, hb, List.mem_singleton.mpr rfl, ?_, rfl⟩
      simp only [fold]; grind
  exact ⟨_, run, by simp only [reduce, List.mem_singleton]; grind⟩

end Automaton

theorem Counting.counts {gives start next} {cost : List (List (Option Int))} (all : ∀ row ∈ cost, ∀ it ∈ row, 0 ≤ it.getD 0) :
    (Counting.ofTables gives start next cost).automaton.OnlyCounts := by
  have ends {given state k} (mem : k ∈ (ofTables gives start next cost).ends given state) : 0 ≤ k := by
    obtain ⟨kind, _, same⟩ := List.mem_filterMap.mp mem
    have some : (([] :: cost).getD state []).getD kind none = some k := by simp only [ofTables] at same; grind
    rw [List.getD_eq_getElem?_getD, List.getD_eq_getElem?_getD] at some
    cases row : ([] :: cost)[state]? with
    | none => simp [row] at some
    | some row' =>
      have := List.mem_of_getElem? row
      have : Option.some k ∈ row' := by grind
      grind
  exact fun q => ⟨by simp only [List.mem_flatMap, List.mem_map]; grind, fun _ => ends⟩

/-- The first vertex's degree, and the largest degree. -/
def linkDegrees (a b : Nat × Nat) := (a.1 + 1, max (max a.2 b.2) (max a.1 b.1 + 1))

theorem linkDegrees_grows (q s) : q.2 ≤ (linkDegrees q s).2 ∧ s.2 ≤ (linkDegrees q s).2 := by simp only [linkDegrees]; omega

theorem largest_degree (t : Tree) : IsLargest (fun k => ∃ v ∈ t.vertices, k = t.degree v) (Automaton.fold linkDegrees t).2 := by
  suffices t.degree 0 = (Automaton.fold linkDegrees t).1 ∧ (∃ v < t.order, (Automaton.fold linkDegrees t).2 = t.degree v) ∧
      ∀ v < t.order, t.degree v ≤ (Automaton.fold linkDegrees t).2 by grind [IsLargest, Tree.mem_vertices]
  induction t with
  | single => exact ⟨rfl, ⟨0, by decide, rfl⟩, by simp [Tree.order]; decide⟩
  | link a b ha hb =>
    have left {v} (h : v < a.order) : (a.link b).degree v = a.degree v + if v = 0 then 1 else 0 := by
      simp only [Tree.degree, Tree.neighbours_left h]; split <;> simp
    have right v : (a.link b).degree (a.order + v) = b.degree v + if v = 0 then 1 else 0 := by
      simp only [Tree.degree, Tree.neighbours_right]; split <;> simp
    obtain ⟨topA, ⟨u, inA, atA⟩, allA⟩ := ha
    obtain ⟨topB, ⟨w, inB, atB⟩, allB⟩ := hb
    have posA := a.order_pos; have posB := b.order_pos
    simp only [Automaton.fold, linkDegrees, Tree.order]
    refine ⟨by rw [left posA]; omega, Classical.byContradiction fun none => ?_, fun v _ => ?_⟩
    · simp only [not_exists, not_and] at none
      have := none 0 (by omega); have := none u (by omega); have := none (a.order + 0) (by omega); have := none (a.order + w) (by omega)
      have := left posA; have := left inA; have := right 0; have := right w
      grind
    · by_cases h : v < a.order
      · have := allA v h; rw [left h]; grind
      · obtain ⟨u, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt h)
        have := allB u (by omega); rw [right]; grind

theorem max_degree_facts (t : Tree) : ∃ k, IsLargest (fun k => ∃ v ∈ t.vertices, k = t.degree v) k ∧
    ∀ ceiling : Nat, 0 < ceiling → (Automaton.capped linkDegrees ceiling).Reads t (reduce ceiling 1 k) :=
  ⟨_, largest_degree t, fun ceiling positive => Automaton.reads_capped linkDegrees_grows t ceiling positive⟩
