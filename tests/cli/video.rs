//! What a board with a video output takes.

use crate::Desk;

#[test]
fn a_board_takes_4_2_2_and_warns_of_embedded_syncs() {
    let board = "video \"no-card\"\ni2c \"no-bus\"\nrail v1_8 sequenced\nrail v5 sequenced\n";
    let desk = Desk::with(&[("my.board", board)]);
    for (sync, warns) in [("external_de", false), ("embedded", true)] {
        let with = format!("--with format=ycbcr422_8 --with sync={sync}");
        let said = desk.run(&format!("show --panel fm03131a --board my.board {with}")).stderr;
        assert!(said.contains("no-bus does not exist"), "{said}");
        assert_eq!(said.contains("no sync codes"), warns, "{said}");
    }
}
