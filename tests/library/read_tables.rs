//! Files as pandas, NumPy, spreadsheets and other graph tools save them: a test for each rule that reads them.

use super::check;

#[test]
fn a_whole_number_is_the_same_however_it_is_spelt() {
    check(
        r#"-1.0e+00 0.0e+00 0.0e+00 => 3 1 1
        "-1","0","0" => 3 1 1
        -2 0 0 => ! line 1: unexpected '-'..
        -1.5 0 0 => ! line 1: a number must be whole..
        [[-1  0  1  0]⏎ [-1  0  0  0]] => 2 1 2 1/4 1 1 1
        [[-1.  0.  1.  2.]]⏎[[-1.  0.]] => 2 1 2 1/1 1
        [[4 3 2 1]] => 2 1 2 1
        [[-1  0  1  0]⏎ [-1  0  9  0]] => ! line 1: ..
        array([-1,  0,  1,  0], dtype=int8) => 2 1 2 1
        array([[-1,  0,  1,  0],⏎  [-1,  0,  0,  0]],⏎ dtype=int8)⏎array([[-1, 0]]) => 2 1 2 1/4 1 1 1/1 1
        array([[0, 1],⏎ [1, 2]], dtype=int8) => 3 1 1
        [np.int8(-1), np.uint8(0), np.float64(0.0)] => 3 1 1
        (np.uint8(3), np.uint8(1), np.uint8(1)) => 3 1 1
        [(np.int8(0), np.int8(1)), (np.int8(0), np.int8(1))] => ! line 1: ..
        {np.int64(0): [np.int64(1)], np.int64(1): [np.int64(0)]} => 1 1
        [[0.0e+00, 1.00, 1], [1, 0, 0], [1, 0, 0]] => 3 1 1
        a 1⏎1.0 b⏎1e0 c => 4 1 1 1
        1: 2.0⏎2: 1.0 => 1 1
        {"n": 3.0, "edges": [[0, 1], [1.0, 2]]} => 3 1 1
        {"n": 4.0, "edges": [[0, 1]]} => ! line 1: it says that its order is 4..
        r 0⏎0 00⏎0 01⏎r 1⏎1 1.5 => 3 2 1 3 1 1
        a 9007199254740993⏎a 9007199254740992 => 3 1 1"#,
    );
}

#[test]
fn a_header_says_which_columns_are_the_tree() {
    check(
        r#",0,1,2,3,leaves⏎0,-1,0,1,0,2⏎1,-1,0,0,0,3 => 2 1 2 1/4 1 1 1
        0,1,2,3,leaves⏎-1,0,1,0,2⏎-1,0,0,0,3 => 2 1 2 1/4 1 1 1
        0 1 2 3 leaves⏎-1 0 1 0 2 => 2 1 2 1
        ⇥0⇥1⇥2⇥x⏎0⇥-1⇥0⇥0⇥⏎1⇥-1⇥0⇥1⇥1 => 3 1 1/3 1 1
        "id";"p1";"p2";"p3";"note"⏎"1";"0";"1";"1";"a;b" => 3 1 1
        ,0,1,2,3,leaves⏎0,-1,0.0,0.0,,2⏎1,-1,0.0,0.0,0.0,3 => 3 1 1/4 1 1 1
        ,0.0,1.0,2.0,leaves⏎0,-1,0,1,2 => 3 1 1
        ,0,1,2,leaves; all⏎0,-1,0,1,2 => 3 1 1
        ,0,leaves⏎0,-1,0 => 1
        ,0,1,weight⏎0,5,6,1⏎1,5,7,1 => 3 1 1
        ,0,1,2,degree⏎0,0,1,1,2⏎1,1,0,0,1⏎2,1,0,0,1 => 3 1 1
        ,2,0,1⏎2,0,1,1⏎0,1,0,0⏎1,1,0,0 => 3 1 1
        root,p1,p2,p3⏎0,1,2,2 => 4 1 1 1
        g6,d1,d2⏎CF,1,1 => 4 1 1 1
        source,target,w1,w2⏎a,b,1,1⏎a,c,1,1 => 3 1 1
        ,0,1,2,leaves⏎0,-1,0,9,2 => ! line 2: vertex 9 is out of range..
        ,0,1,2,leaves⏎0,-1,0,0,2⏎1,-1,0,2 => 3 1 1 ! line 3: this row has 4 fields, but the header has 5
        0,1,2,3,path⏎0,1,1,1,star => ! line 1: ..
        ,a,b,c⏎0,3,1,1 => 3 1 1 ! line 1: skipped as a title..
        ,tree⏎0,:Bc => 3 1 1
        id⇥parent⏎1⇥⏎2⇥1⏎3⇥1⏎4⇥2 => 2 1 2 1
        parent⇥id⇥x⏎⇥1⇥5⏎1⇥2⇥5 => 1 1
        name⇥tree⇥n⏎⇥:Bc⇥3⏎b⇥:Ccf⇥4 => 3 1 1/4 1 1 1
        tree,note⏎:Bc,⏎:Ccf,x => 3 1 1/4 1 1 1
        rooted | node_id,ParentID⏎1,2⏎2,3⏎3, => 3 2 1"#,
    );
}

#[test]
fn a_name_says_what_a_list_of_numbers_is() {
    check(
        r#"name,prufer,wiener⏎path,"[1, 2, 3, 4]",35⏎broom,"[1, 2, 3, 3]",32 => 3 2 1 3 2 1/3 2 1 3 1 1
        Prüfer code⏎1 2⏎1 1 => 2 1 2 1/4 1 1 1
        name,prufer⏎Small trees⏎a,1 2 => 2 1 2 1 ! line 2: skipped as a title: Small trees
        prufer=1,2,2 n=5 => 5 2 1 1 1
        [{"prufer_sequence": [1, 1]}] => 4 1 1 1
        field=prufer | [{"prufer": [1, 1], "s6": ":Bc"}] => 4 1 1 1
        parents⏎0 1⏎0 2⏎0 3 => 4 1 1 1 ! line 1: skipped as a title: parents
        levels⏎0 1 2 2 1 2 => 3 2 1 3 1 1
        n,parents⏎6,0 1 2 2 1 2 => 6 2 1 1 1 1
        level0,level1,level2,level3,level4,level5⏎0,1,2,2,1,2 => 3 2 1 3 1 1
        rooted | prufer,s6⏎"[0]",:Bc => 3 1 1
        name,weights⏎a,4111 => 4 1 1 1
        from=levels | name,prufer⏎a,1 2 2 => 3 1 1
        name,parents⏎a,1 2 2 => ! line 2: vertex 1 has a loop..(read as parents)
        name,prufer⏎a,4 5 7 3 5 6 => ! line 2: ambiguous: prufer0 and prufer1.."#,
    );
}

#[test]
fn under_one_header_blank_lines_may_be_inside_a_tree() {
    check(
        "source,target⏎a,b⏎b,c⏎⏎c,d⏎d,e => 5 2 1 2 1
        source,target⏎a,b⏎,⏎c,d⏎⏎⏎b,c => 2 1 2 1
        one,other⏎1,2⏎⏎3,4⏎2,3 => 2 1 2 1
        source,target⏎0,1⏎1,2⏎⏎0,1⏎0,2 => 3 1 1/3 1 1
        source,target⏎a,b⏎⏎b,c⏎⏎source,target⏎a,d⏎⏎a,e⏎a,f => 3 1 1/4 1 1 1
        source,target⏎a,b⏎source,target⏎b,c => 3 1 1
        source,target⏎a,b⏎b,c⏎source,target⏎a,b => 3 1 1/1 1
        a b⏎b c⏎⏎c d⏎d e => 3 1 1/3 1 1 ! line 1: ..together they make one: a header..",
    );
}

#[test]
fn what_precedes_the_first_tree_may_precede_each() {
    check(
        "Tree 1⏎0 1⏎1 2⏎2 3⏎⏎Tree 2⏎0 1⏎0 2⏎0 3 => 2 1 2 1/4 1 1 1 ! line 1: skipped as a title: Tree 1
        Tree 9⏎9 5⏎Tree 10⏎a b⏎a c => 1 1/3 1 1 ! line 1: skipped as a title: Tree 9
        Molecule 1⏎5 1⏎5 7⏎⏎Molecule 2⏎2 3 => 3 1 1/1 1 ! line 1: skipped as a title: Molecule 1
        Path 1⏎0 1⏎1 2⏎⏎Star 2⏎0 1⏎0 2 => 3 1 1/3 1 1 ! line 1: skipped.. ! line 5: skipped as a title: Star 2
        First graph⏎a b⏎a c⏎⏎Second graph⏎a b => 3 1 1/1 1 ! line 1: skipped.. ! line 5: skipped as a title: Second graph
        My trees⏎0 1⏎0 2⏎⏎ash elm⏎ash oak => 3 1 1/3 1 1 ! line 1: skipped as a title: My trees
        Run 1⏎⏎1 2⏎1 3 => 3 1 1 ! line 1: skipped as a title: Run 1
        Run 1⏎a,1⏎a,b => 3 1 1 ! line 1: skipped as a title: Run 1
        My trees⏎source,target⏎a,b => 1 1 ! line 1: skipped as a title: My trees
        My trees⏎⏎ash elm⏎ash oak => 3 1 1 ! line 1: skipped as a title: My trees
        n = 3⏎u,v⏎a,b⏎a,c⏎⏎n = 2⏎u,v⏎a,b => 3 1 1/1 1 ! line 1: skipped as a title: n = 3
        Graph 1, order 2.⏎⏎a b⏎⏎Graph 2, order 2.⏎⏎a b => 1 1/1 1 ! line 1: skipped as a title..
        tree 1⏎tree 5 => 3 1 1
        hub 2⏎2 3⏎1 2⏎hub 4 => 5 2 1 1 1
        node1 node2⏎⏎node1 node2 => 1 1/1 1
        root 5⏎5 6 => 3 1 1
        node1,node2⏎root,node3⏎node3,node4 => 3 1 1
        header | 4 3⏎0 1⏎1 2⏎2 3⏎⏎4 3⏎0 1⏎0 2⏎0 3 => 2 1 2 1/4 1 1 1
        header | 4 3⏎3 2⏎1 2⏎0 1⏎⏎4 3⏎3 2⏎0 2⏎1 2 => 2 1 2 1/4 1 1 1
        header | 3 2⏎0 1⏎1 2⏎⏎2 1⏎1 0 => 3 1 1/1 1
        header | 3 2⏎0 1⏎1 2⏎⏎1 0⏎2 0 => 3 1 1/3 1 1
        header | 3⏎1 2⏎1 3⏎⏎2⏎1 2 => 3 1 1/1 1
        header | 3⏎011⏎100⏎100⏎2⏎01⏎10 => 3 1 1/1 1
        header | a b⏎c d⏎c e⏎⏎a b⏎a c => 3 1 1/3 1 1
        header | 0,1,2,3⏎0,1,1,1⏎0,1,2,3 => 4 1 1 1/2 1 2 1
        Graph 1, order 3.⏎0 : 1 2;⏎1 : 0;⏎2 : 0;⏎⏎Graph 2, order 2.⏎0 : 1;⏎1 : 0; => 3 1 1/1 1 ! line 1: skipped as a title: Graph 1, order 3.
        Graph 1, order 1.⏎0⏎⏎Graph 2, order 3.⏎011⏎100⏎100 => 1/3 1 1 ! line 1: skipped as a title: Graph 1, order 1.
        Order 3⏎3 1 1⏎Order 4⏎4 1 1 1⏎2 1 2 1 => 3 1 1/4 1 1 1/2 1 2 1 ! line 1: skipped as a title: Order 3
        ethane⏎CC⏎propane⏎CCC => 1 1/3 1 1 ! line 1: skipped.. ! line 3: skipped as a title: propane
        Trees⏎3 1 1⏎3 1 1⏎Killed⏎3 1 1 => 3 1 1/3 1 1 ! line 1: skipped.. ! line 4: unexpected 'K'..
        Trees⏎3 1 1⏎None⏎3 1 1 => 3 1 1 ! line 1: skipped.. ! line 3: unexpected 'N'..
        ,0,1,2⏎0,-1,0,0⏎,0,1,2,3⏎0,-1,0,0,0 => 3 1 1/4 1 1 1",
    );
}

#[test]
fn a_missing_value_is_no_label() {
    for mark in [
        "", "-", "--", "?", ".", "–", "NA", "N/A", "#N/A", "<NA>", "nan", "None", "NULL", r"\N",
        "-1.0",
    ] {
        check(&format!(
            "child,parent⏎r,{mark}⏎a,r⏎b,r⏎c,r => 4 1 1 1
            rooted | parent⇥child⏎a⇥b⏎{mark}⇥r⏎r⇥a => 3 2 1"
        ));
    }
    check(
        r#"id,parent⏎0,⏎1,0.0⏎2,0.0⏎3,1.0 => 2 1 2 1
        id;parent⏎0;⏎1;0,0⏎2;1,0 => 3 1 1
        id;parent⏎n0;NA⏎n1;n0 => 1 1
        id parent⏎1⏎2 1 => 1 1
        id,parent⏎1,0⏎2,1⏎3,1⏎4,1 => 5 1 1 1 1 ! line 2: 0 was read as a vertex, but it may mark the root of a tree of order 4: an empty cell..
        id,parent⏎1,0⏎2,0 => 3 1 1
        parent,child⏎0,1⏎1,2 => 3 1 1
        child,parent⏎a,NA⏎b,NA => ! line 2: the graph is disconnected..
        source,target⏎r,NA⏎a,r⏎b,r => 3 1 1 ! line 2: NA was read as a missing value..
        r -⏎a r⏎b r => 3 1 1 ! line 1: - was read as a missing value..
        child,parent⏎a,-⏎b,-⏎-,+⏎c,+ => 5 2 1 1 1
        Na Cl⏎Na K => 3 1 1
        [('a', None), ('b', 'a'), ('c', 'a')] => 3 1 1
        [('a', 'None'), ('b', 'a')] => 3 1 1
        {"edges": [[0, null], [1, 0.0], [2, 0]]} => 3 1 1"#,
    );
}

#[test]
fn neighbours_as_other_tools_list_them() {
    check(
        "0 1 2 3⏎1⏎2⏎3 => 4 1 1 1
        0 1⏎1 2⏎2 3⏎3 => 2 1 2 1
        # one⏎0 1⏎1⏎# two⏎b a c⏎a⏎c => 1 1/3 1 1
        0,1,2⏎1⏎2⏎0,1⏎1 => 3 1 1/1 1
        Tree 1⏎0 1 2⏎1⏎2 => 3 1 1 ! line 1: skipped as a title: Tree 1
        from=adjlist | 1⏎0 1 2⏎2 => 3 1 1
        rooted | 2 1⏎1 => 2 1/1
        0 1 2⏎1 2⏎2 => ! line 1: the edge 1-2 closes a cycle (read as a vertex a line)
        0 1⏎1⏎2 3⏎3 => ! line 1: the graph is disconnected..
        0 1⏎1⏎⏎0 1 2⏎1 => 1 1 ! line 4: vertex 2 has no line..
        0 : 1 2⏎  3;⏎1 : 0;⏎2 : 0;⏎3 : 0; => 4 1 1 1
        1: 2 3⏎2: 1⏎3: 1⏎⏎Acyclic: Yes⏎Diameter: 2⏎Number of Edges: 2⏎⏎1: 2⏎2: 1⏎Diameter: 1⏎Girth: infinity⏎1: => 3 1 1/1 1/1
        011⏎100⏎100⏎Diameter: 2⏎01⏎10⏎Diameter: 1 => 3 1 1/1 1
        1: 2⏎2: 1⏎⏎oak: elm⏎elm: oak => 1 1/1 1
        1: 2 3⏎2: 1⏎Diameter: 2 => ! line 1: vertex 1 has neighbour 3.."
    );
}

#[test]
fn what_is_no_tree_is_named() {
    check(
        r#"name,smiles⏎cyclobutane,C1CCC1 => ! line 2: it has a ring, which is a cycle (read as smiles)
        name,code⏎cyclobutane,C1CCC1⏎butane,CCCC => ! line 2: it has a ring..
        name,g6⏎triangle,Bw⏎path,Bg => ! line 2: the edge 1-2 closes a cycle (read as graph6)
        name,g6⏎a,Bw⏎b,Bw => ! line 2: the edge 1-2 closes a cycle (read as graph6)
        name,smiles,bp⏎,,°C⏎ethane,CC,-89 => 1 1 ! line 2: skipped as a row of units: ,,°C
        source,target,length⏎-,-,km⏎a,b,1⏎b,c,2 => 3 1 1 ! line 2: skipped as a row of units: -,-,km
        source,target,length⏎(id),(id),(km)⏎1,2,1 => 1 1 ! line 2: skipped as a row of units..
        child,parent⏎root,-⏎1,root => 1 1
        source,target => ! line 1: this looks like a header, with no rows under it
        from=edges | source target => ! line 1: this looks like a header, with no rows under it
        Alkanes⏎name,smiles,bp => ! line 2: this looks like a header, with no rows under it
        ,0,1,2 => ! line 1: this looks like a header, with no rows under it
        header | source,target =>"#,
    );
    let counts = "  3  2  0  0  0  0  0  0  0  0999 V2000";
    for name in ["", "propane", "CCC", "6334"] {
        check(&format!(
            "{name}⏎     RDKit          2D⏎⏎{counts}⏎M  END => ! line ..: this looks like a molfile.."
        ));
    }
}
