//! Each file in `rewrite/` holds a graph, a line of dashes, and what tracing and rewriting make of it.

use ronri_graph::{Costs, Dispatch, optimise, parse, verify};
use ronri_term::{Atom, Cell, Functor};

#[test]
fn graphs_are_rewritten_as_their_files_say() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rewrite");
    let paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let (before, after) = text.split_once("\n----\n").unwrap();
        let mut graph = parse(before).unwrap();
        optimise(&mut graph, true);
        assert_eq!(graph.to_string(), after, "{}", path.display());
    }
}

#[test]
fn the_verifier_rejects_faulty_graphs() {
    let complaint = |text| verify(&parse(text).unwrap()).unwrap_err();
    assert!(complaint("arity 0\nb0:\njump b1").contains("does not exist"));
    assert!(complaint("arity 1\nb0:\ntype r2 int:b1 int+atom:b1\nb1:\nproceed").contains("overlap"));
    let on_one_path =
        "arity 1\nb0:\ntype r2 int:b1 atom:b2\nb1:\nmove r3 1\njump b2\nb2:\nwrite 0 r3\nproceed";
    assert!(complaint(on_one_path).contains("reads r3"));
}

#[test]
fn keys_get_the_cheapest_dispatch_for_the_target() {
    let integers = |values: &[i64]| values.iter().map(|&value| Cell::int(value)).collect::<Vec<_>>();
    let headers = |count| {
        (0..count)
            .map(|index| Functor::new(Atom::from_index(300 + 7 * index), 2).header())
            .collect::<Vec<_>>()
    };
    assert_eq!(Costs::X86_64.dispatch(&integers(&[1, 2, 3])), Dispatch::Chain);
    let dense = integers(&[-2, -1, 0, 1, 2, 3, 5, 6]);
    assert_eq!(Costs::X86_64.dispatch(&dense), Dispatch::Table { least: Cell::int(-2).bits(), length: 9 });
    assert_eq!(Costs::AARCH64.dispatch(&dense), Dispatch::Chain);

    let (keys, hash) = (headers(20), Costs::X86_64.dispatch(&headers(20)));
    let slots: std::collections::HashSet<_> = keys.iter().map(|&key| hash.slot(key)).collect();
    assert!(
        matches!(hash, Dispatch::Hash { bits: 6, .. })
            && slots.len() == keys.len()
            && slots.iter().all(|&slot| slot < 64)
    );
}
