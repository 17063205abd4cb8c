//! The formatter, and the parser under random input.

use pixplan_syntax::{Sources, format};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::outline::outline;
use crate::trees::{STATEMENTS, VALUES};
use crate::{parsed, tree};

fn formatted(text: &str) -> Option<String> {
    let mut sources = Sources::new();
    let file = sources.add("test.layout", text);
    format(&sources, file).ok()
}

#[test]
fn spacing_and_indentation_are_tidied() {
    let messy = "\n\nconst  pad = 4\ndata x :number=3\n\n\n\nscreen main{\n\n\t\t// why  \r\n\
                 text   \"a  {b+1}\" x = ( 1+ -f( a ,b )[ 0 ] )\\\ny=1 .. 2//note\n\
                 if(a){b;c}else{\nd [\n1,\n]\n\n}}";
    let tidy = "\
const pad = 4
data x: number = 3

screen main {
  // why
  text \"a  {b+1}\" x=(1 + -f(a, b)[0]) \\
      y=1..2 //note
  if (a) { b; c } else {
    d [
      1,
    ]
  } }
";
    assert_eq!(formatted(messy).unwrap(), tidy);
}

#[test]
fn tables_keep_their_columns() {
    let table = "\
controller a {
  command on     0xAE      { on: bool bit=0 }
  command column 0x10 0x00 { x: 0..131 }

  step   5
  step 100

  a    // one
  bc   // two
}
";
    assert_eq!(formatted(&table.replace("\n  ", "\n\t")).unwrap(), table);
}

#[test]
fn a_file_with_faults_is_refused() {
    assert_eq!(formatted("a {"), None);
}

fn statement() -> impl Strategy<Value = String> {
    prop_oneof![
        select(STATEMENTS).prop_map(|(text, _)| text.to_owned()),
        select(VALUES).prop_map(|(text, _)| format!("a {text} b={text}")),
    ]
}

/// Valid statements with a few pieces put in at random places.
fn disturbed(pieces: &'static [&str]) -> impl Strategy<Value = String> {
    let edits = prop::collection::vec((any::<prop::sample::Index>(), select(pieces)), 0..5);
    (prop::collection::vec(statement(), 1..4), edits).prop_map(|(statements, edits)| {
        let mut text = statements.join("\n");
        for (place, piece) in edits {
            text.insert_str(text.floor_char_boundary(place.index(text.len() + 1)), piece);
        }
        text
    })
}

const SPACES: &[&str] = &[" ", "   ", "\t", "\u{a0}", "\n", "\n\n", " \\\n", " //~\n", ";"];
const SYMBOLS: &[&str] = &[
    "{", "}", "(", ")", "[", "]", "\"", "\\", ":", "=", ",", ".", "..", "-", "%", "#", "?", "\n",
    " ", "é", "“", "if ", " else ", "r\"", "9", "e", "x", "\u{301}", "\x1b", "//~",
];

fn check(text: &str) {
    let Ok(nodes) = parsed(text).inspect_err(|printed| {
        assert!(printed.contains("test.layout:") && !printed.contains("too complex"), "{printed}");
    }) else {
        return;
    };
    let once = formatted(text).unwrap();
    assert_eq!(outline(&tree(&once)), outline(&nodes), "{once}");
    assert_eq!(once.matches("//~").count(), text.matches("//~").count());
    assert_eq!(formatted(&once).unwrap(), once);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn formatting_keeps_the_tree_and_comments_and_is_idempotent(text in disturbed(SPACES)) {
        check(&text);
    }

    #[test]
    fn any_damage_gives_a_tree_or_a_placed_error(text in disturbed(SYMBOLS)) {
        check(&text);
    }
}
