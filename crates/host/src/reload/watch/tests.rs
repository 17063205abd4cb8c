use std::{fs, io::Write, os::unix::fs::symlink, sync::mpsc};

use super::*;

/// A watcher on `name` that reports the file's text at each load.
struct Rig {
    folder: tempfile::TempDir,
    loads: mpsc::Receiver<String>,
    _stop: StopWatching,
}

impl Rig {
    fn new(name: &str, poll: bool, prepare: impl FnOnce(&Path)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        prepare(folder.path());
        let path = folder.path().join(name);
        let mut watcher = Watcher::new(poll, Log::stderr());
        let (sender, loads) = mpsc::channel();
        let rig = Self { folder, loads, _stop: watcher.stop_on_drop() };
        watcher.track(std::slice::from_ref(&path));
        std::thread::spawn(move || {
            while watcher.wait() {
                let _ = sender.send(fs::read_to_string(&path).unwrap_or("missing".into()));
            }
        });
        rig.next();
        rig
    }

    fn at(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn next(&self) -> String {
        self.loads.recv_timeout(Duration::from_secs(20)).expect("a load")
    }

    /// A busy machine may stretch an edit so far that a state in between is loaded.
    fn reaches(&self, text: &str) {
        while self.next() != text {}
    }
}

fn put(path: impl AsRef<Path>, text: &str) {
    fs::create_dir_all(path.as_ref().parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

#[test]
fn every_way_of_saving_is_seen_again_and_again() {
    let rig = Rig::new("a", false, |folder| put(folder.join("a"), "first"));
    let (file, spare) = (rig.at("a"), rig.at(".a.tmp"));
    for _ in 0..3 {
        put(&file, "in place");
        rig.reaches("in place");

        put(&spare, "renamed");
        fs::rename(&spare, &file).unwrap();
        rig.reaches("renamed");

        fs::rename(&file, rig.at("a~")).unwrap();
        put(&file, "as vim");
        rig.reaches("as vim");

        fs::remove_file(&file).unwrap();
        rig.reaches("missing");
        put(&file, "created");
        rig.reaches("created");

        // rsync keeps the source's time, and here the size is the same too.
        put(&spare, "rsynced");
        let modified = file.metadata().unwrap().modified().unwrap();
        fs::File::open(&spare).unwrap().set_modified(modified).unwrap();
        fs::rename(&spare, &file).unwrap();
        rig.reaches("rsynced");
    }
}

#[test]
fn swapped_links_and_replaced_folders_are_followed() {
    let rig = Rig::new("a", false, |folder| {
        put(folder.join("v1/a"), "one");
        symlink("v1", folder.join("current")).unwrap();
        symlink("current/a", folder.join("a")).unwrap();
    });
    put(rig.at("v2/a"), "two");
    symlink("v2", rig.at("next")).unwrap();
    fs::rename(rig.at("next"), rig.at("current")).unwrap();
    rig.reaches("two");

    put(rig.at("v2/a"), "edited behind the links");
    rig.reaches("edited behind the links");

    fs::remove_dir_all(rig.at("v2")).unwrap();
    rig.reaches("missing");
    put(rig.at("v2/a"), "back");
    rig.reaches("back");

    put(rig.at("staged/a"), "staged");
    fs::rename(rig.at("v2"), rig.at("old")).unwrap();
    fs::rename(rig.at("staged"), rig.at("v2")).unwrap();
    rig.reaches("staged");
    put(rig.at("v2/a"), "last");
    rig.reaches("last");
}

#[test]
#[cfg(target_os = "linux")]
fn neither_a_save_without_changes_nor_a_half_written_file_is_loaded() {
    let rig = Rig::new("a", false, |folder| put(folder.join("a"), "same"));
    put(rig.at("a"), "same");
    std::thread::sleep(QUIET * 10);
    let mut file = fs::File::create(rig.at("a")).unwrap();
    file.write_all(b"half ").unwrap();
    std::thread::sleep(QUIET * 10);
    file.write_all(b"and whole").unwrap();
    drop(file);
    assert_eq!(rig.next(), "half and whole");
}

#[test]
fn polling_needs_no_events() {
    let rig = Rig::new("a", true, |folder| put(folder.join("a"), "first"));
    put(rig.at("a"), "second");
    rig.reaches("second");
}
