/-- A tree is a single vertex, or two trees with an edge between their first vertices.
Every finite tree can be built so. -/
inductive Tree
  | single
  | link (a b : Tree)

/-- The vertices are 0, 1, ..., order - 1. Those of `b` come after those of `a`. -/
def Tree.order : Tree → Nat
  | single => 1
  | link a b => a.order + b.order

def Tree.edges : Tree → List (Nat × Nat)
  | single => []
  | link a b => a.edges ++ b.edges.map (fun e => (a.order + e.1, a.order + e.2)) ++ [(0, a.order)]

def Tree.edgesAt (t : Tree) (v : Nat) := t.edges.filter fun e => e.1 = v ∨ e.2 = v
def Tree.neighbours (t : Tree) (v : Nat) := (t.edgesAt v).map fun e => if e.1 = v then e.2 else e.1
def Tree.vertices (t : Tree) := List.range t.order

/-- `∑ u ∈ list, term` is a sum of integers. `⟦p⟧` is 1 if p holds, and otherwise 0. -/
def sumOver (list : List α) (term : α → Int) : Int := (list.map term).sum
macro "∑ " u:ident " ∈ " list:term ", " term:term:67 : term => `(sumOver $list fun $u => $term)
notation "⟦" p "⟧" => ite p (1 : Int) 0

def Tree.degree (t : Tree) (v : Nat) : Int := ∑ _u ∈ t.neighbours v, 1

def IsSmallest (isSize : Int → Prop) (k : Int) := isSize k ∧ ∀ other, isSize other → k ≤ other
def IsLargest (isSize : Int → Prop) (k : Int) := isSize k ∧ ∀ other, isSize other → other ≤ k

def path5 := Tree.link .single (.link .single (.link .single (.link .single .single)))
def star5 := Tree.link (.link (.link (.link .single .single) .single) .single) .single
example : path5.edges = [(3, 4), (2, 3), (1, 2), (0, 1)] := by decide
example : star5.edges = [(0, 1), (0, 2), (0, 3), (0, 4)] := by decide
