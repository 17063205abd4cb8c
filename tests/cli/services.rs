//! Layouts on the data of real services, in the shapes that their documentation gives.

use std::fs;

use crate::Desk;

#[test]
fn each_shows_its_picture_without_a_warning() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/services");
    let desk = Desk::with(&[]);
    let mut names = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let file = path.file_name().unwrap().to_str().unwrap();
        desk.write(file, fs::read(&path).unwrap());
        names.extend(file.strip_suffix(".layout").map(str::to_owned));
    }
    assert_eq!(names.len(), 8);
    for name in names {
        let drawn = desk.draws(&format!("render {name}.layout --data {name}.json"));
        assert!(drawn == desk.picture(&format!("{name}.png")), "{name}");
    }
}
