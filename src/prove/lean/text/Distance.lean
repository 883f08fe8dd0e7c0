/-- The number of edges between two vertices. A path from one part of a tree to the other takes the link. -/
def Tree.distance : Tree → Nat → Nat → Nat
  | single, _, _ => 0
  | link a b, u, v =>
    if max u v < a.order then a.distance u v
    else if a.order ≤ min u v then b.distance (u - a.order) (v - a.order)
    else a.distance 0 (min u v) + 1 + b.distance 0 (max u v - a.order)
