/-! ## The diameter, and the automaton whose runs are paths -/

/-- The greatest distance from the first vertex, and the diameter. -/
def linkPaths (a b : Nat × Nat) := (max a.1 (b.1 + 1), max (max a.2 b.2) (a.1 + 1 + b.1))

theorem linkPaths_grows (q s) : q.2 ≤ (linkPaths q s).2 ∧ s.2 ≤ (linkPaths q s).2 := by simp only [linkPaths]; omega

theorem Tree.distance_self (t : Tree) : t.distance 0 0 = 0 := by
  induction t with
  | single => rfl
  | link a b ha _ => simp [distance, a.order_pos, ha]

theorem greatest_depth (t : Tree) : (∃ v < t.order, t.distance 0 v = (Automaton.fold linkPaths t).1) ∧
    ∀ v < t.order, t.distance 0 v ≤ (Automaton.fold linkPaths t).1 := by
  induction t with
  | single => exact ⟨⟨0, by decide, rfl⟩, by simp [Tree.distance]⟩
  | link a b ha hb =>
    obtain ⟨⟨u, _, _⟩, allA⟩ := ha
    obtain ⟨⟨w, _, _⟩, allB⟩ := hb
    have := a.order_pos; have := a.distance_self
    simp only [Automaton.fold, linkPaths, Tree.order, Tree.distance, Nat.zero_max, Nat.zero_min]
    refine ⟨?_, fun v _ => by have := allA v; have := allB (v - a.order); grind⟩
    by_cases (Automaton.fold linkPaths a).1 ≤ (Automaton.fold linkPaths b).1
    · exact ⟨a.order + w, by grind⟩
    · exact ⟨u, by grind⟩

theorem largest_distance (t : Tree) :
    IsLargest (fun k => ∃ u ∈ t.vertices, ∃ v ∈ t.vertices, k = t.distance u v) (Automaton.fold linkPaths t).2 := by
  suffices (∃ u v, u < t.order ∧ v < t.order ∧ t.distance u v = (Automaton.fold linkPaths t).2) ∧
      ∀ u < t.order, ∀ v < t.order, t.distance u v ≤ (Automaton.fold linkPaths t).2 by
    obtain ⟨⟨u, v, inU, inV, same⟩, all⟩ := this
    exact ⟨⟨u, Tree.mem_vertices.mpr inU, v, Tree.mem_vertices.mpr inV, by omega⟩, by grind [Tree.mem_vertices]⟩
  induction t with
  | single => exact ⟨⟨0, 0, by decide⟩, by simp [Tree.distance]⟩
  | link a b ha hb =>
    obtain ⟨⟨u, v, _, _, _⟩, allA⟩ := ha
    obtain ⟨⟨u', v', _, _, _⟩, allB⟩ := hb
    obtain ⟨⟨x, _, _⟩, deepA⟩ := greatest_depth a
    obtain ⟨⟨y, _, _⟩, deepB⟩ := greatest_depth b
    simp only [Automaton.fold, linkPaths, Tree.order]
    refine ⟨Classical.byContradiction fun none => ?_, fun u _ v _ => ?_⟩
    · simp only [not_exists, not_and] at none
      have inA := none u v (by omega) (by omega)
      have inB := none (a.order + u') (a.order + v') (by omega) (by omega)
      have across := none x (a.order + y) (by omega) (by omega)
      rw [Tree.distance, if_pos (by omega)] at inA
      rw [Tree.distance, if_neg (by omega), if_pos (by omega), Nat.add_sub_cancel_left, Nat.add_sub_cancel_left] at inB
      rw [Tree.distance, if_neg (by omega), if_neg (by omega), show min x (a.order + y) = x by omega,
        show max x (a.order + y) - a.order = y by omega] at across
      omega
    · rw [Tree.distance]
      split
      · have := allA u (by omega) v (by omega); omega
      · split
        · have := allB (u - a.order) (by omega) (v - a.order) (by omega); omega
        · have := deepA (min u v) (by omega); have := deepB (max u v - a.order) (by omega); omega

/-- In case 0 the path keeps out, in case 1 it goes on upward, and in case 2 it is whole. -/
abbrev paths : Automaton Int where
  Forest := Nat
  Branch := Nat
  initial := [0, 1, 2]
  roots q := [(q, if q = 1 then 1 else 0)]
  join q s := if s = 0 then some q else if q = 0 then some s else if q = 1 ∧ s = 1 then some 2 else none
  tops q := if q = 2 then [0] else []
  forest := id
  branch := id
  isForest := Nat.beq
  isBranch := Nat.beq
  forest_eq := Nat.eq_of_beq_eq_true
  branch_eq := Nat.eq_of_beq_eq_true

theorem paths_largest (t : Tree) : IsLargest (paths.Costs t) (Automaton.fold linkPaths t).2 := by
  have some : paths.Run t 0 0 ∧ paths.Run t 1 (Automaton.fold linkPaths t).1 ∧ paths.Run t 2 (Automaton.fold linkPaths t).2 := by
    induction t with
    | single => simp [Automaton.Run, Automaton.fold]
    | link a b ha hb =>
      have step {p r q : Nat} {x y} (left : paths.Run a p x) (right : paths.Run b r y) (join : paths.join p r = some q) {c}
          (same : c = x + y + if r = 1 then 1 else 0) : paths.Run (a.link b) q c :=
        ⟨p, x, r, y, r, _, left, right, List.mem_singleton.mpr rfl, join, same⟩
      simp only [Automaton.fold, linkPaths]
      refine ⟨step ha.1 hb.1 rfl rfl, Classical.byContradiction fun no => ?_, Classical.byContradiction fun no => ?_⟩
      · have := mt (step ha.2.1 hb.1 rfl) no; have := mt (step ha.1 hb.2.1 rfl) no
        omega
      · have := mt (step ha.2.2 hb.1 rfl) no; have := mt (step ha.1 hb.2.2 rfl) no; have := mt (step ha.2.1 hb.2.1 rfl) no
        omega
  have all {t} {q : Nat} {c} (run : paths.Run t q c) :
      (q = 0 → c ≤ 0) ∧ (q = 1 → c ≤ (Automaton.fold linkPaths t).1) ∧ (q = 2 → c ≤ (Automaton.fold linkPaths t).2) := by
    induction t generalizing q c with
    | single => have := run.2; omega
    | link a b ha hb =>
      obtain ⟨p, x, r, y, s, z, runA, runB, root, join, rfl⟩ := run
      have := ha runA; have := hb runB
      simp only [Automaton.fold, linkPaths, List.mem_singleton, Prod.mk.injEq] at root join ⊢
      grind
  exact ⟨⟨_, 0, ⟨2, some.2.2, by simp⟩, by omega⟩, fun k ⟨c, top, ⟨q, run, isTop⟩, same⟩ => by
    have := all run; simp at isTop; omega⟩

theorem diameter_facts (t : Tree) : ∃ k, IsLargest (fun k => ∃ u ∈ t.vertices, ∃ v ∈ t.vertices, k = t.distance u v) k ∧
    IsLargest (paths.Costs t) k ∧ ∀ ceiling : Nat, 0 < ceiling → (Automaton.capped linkPaths ceiling).Reads t (reduce ceiling 1 k) :=
  ⟨_, largest_distance t, paths_largest t, fun ceiling positive => Automaton.reads_capped linkPaths_grows t ceiling positive⟩
