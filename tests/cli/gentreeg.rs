//! The stand-in for gentreeg. `real_tools` compares it with the real one.

use crate::shell::Shell;

#[test]
fn a_link_takes_gentreegs_arguments_and_prints_its_lines() {
    let shell = Shell::new();
    shell.ok("ln -s $(command -v alltrees) gentreeg; ln -s gentreeg nauty-gentreeg");
    for program in ["./gentreeg", "./nauty-gentreeg", "alltrees gentreeg"] {
        let lines = shell.ok(&format!("{program} 4:6 -pD3 -Z4: 2>&1"));
        let lines: Vec<_> = lines.lines().collect();
        assert!(
            lines[0].starts_with(">A ") && lines[0].ends_with("gentreeg Z=4:5 D=3 n=4:6"),
            "{lines:?}"
        );
        assert_eq!(lines[1..5], ["0 1 2 1 4", "0 1 2 1 4 1", "0 1 2 1 4 5", "0 1 2 1 4 4"]);
        assert!(lines[5].starts_with(">Z 4 trees generated in ") && lines[5].ends_with(" sec"));
    }
    for order in [0, 200] {
        let refusal = shell.run(&format!("./gentreeg {order}"));
        assert_eq!(
            (refusal.status, &*refusal.err),
            (Some(1), ">E gentreeg: n must be in the range 1..128\n")
        );
    }
}

#[test]
fn parts_are_our_shards_and_a_file_is_written_even_when_quiet() {
    let shell = Shell::new();
    shell.ok(
        "alltrees gentreeg -q 12 2/5 part; alltrees gen 12 --shard 2/5 -f sparse6 | cmp - part",
    );
    let refusal = shell.run("alltrees gentreeg 5 no/such/file");
    assert!(
        refusal.status == Some(1)
            && refusal.err.starts_with(">E gentree: can't open no/such/file for writing\n>E ")
    );
}
