use std::fs;

use super::*;

fn touch(root: &Path, files: &[&str]) {
    for file in files.iter().map(|file| root.join(file)) {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, "").unwrap();
    }
}

fn names(entries: &[FolderEntry]) -> Vec<&str> {
    entries.iter().map(|entry| entry.name.as_str()).collect()
}

#[test]
fn a_listing_has_organs_first_and_no_hidden_files() {
    let root = tempfile::tempdir().unwrap();
    touch(root.path(), &["b/x", "A/x", "z.ORGAN", "036-C.wav", ".hidden.organ", "notes.txt"]);
    let listing = FolderListing::read(root.path().into(), &AtomicBool::new(false));
    assert_eq!(names(&listing.entries.unwrap()), ["z.ORGAN", "A", "b", "036-C.wav", "notes.txt"]);
}

#[test]
fn the_other_drives_are_those_that_are_there() {
    let root = tempfile::tempdir().unwrap();
    touch(root.path(), &["C/a.wav", "D/a.wav", "F/a.wav"]);
    let top = |name: &str| root.path().join(name);
    let others = super::listing::other_drives(["C", "D", "E", "F"].map(top).into_iter(), &top("D"));
    assert_eq!(Vec::from_iter(others.into_iter().map(|it| it.path)), ["C", "F"].map(top));
}

#[cfg(windows)]
#[test]
fn the_top_of_a_drive_lists_the_other_drives() {
    let tops = ('C'..='Z').map(|letter| format!(r"{letter}:\"));
    let others: Vec<_> = tops.filter(|top| Path::new(top).is_dir()).skip(1).collect();
    let entries = FolderListing::read(r"C:\".into(), &AtomicBool::new(false)).entries.unwrap();
    assert_eq!(names(&entries)[..others.len()], others);
    assert!(!names(&entries).contains(&r"C:\"));
}

#[test]
fn a_search_finds_each_organ_once() {
    let root = tempfile::tempdir().unwrap();
    touch(root.path(), &["Organ packages/b.orgue", "Organs/Église/a.organ", "Organs/c.wav"]);
    #[cfg(unix)]
    std::os::unix::fs::symlink(root.path(), root.path().join("Organs/circle")).unwrap();
    let roots = [root.path().into(), root.path().join("Organs"), root.path().join("absent")];
    assert_eq!(names(&listing::search(&roots, &AtomicBool::new(false))), ["a.organ", "b.orgue"]);
}

#[test]
fn recent_organs_are_saved_newest_first_even_if_the_window_closes_at_once() {
    let root = tempfile::tempdir().unwrap();
    let file = root.path().join("recent.json");
    fs::write(&file, "damaged").unwrap();
    let places = Places { recent_file: Some(file.clone()), ..Places::default() };
    let library = Library::new(places, Context::default()).unwrap();
    for number in (0..12).chain([5]) {
        library.remember(Path::new(&number.to_string()));
    }
    library.forget(Path::new("10"));
    drop(library);
    let expected = [5, 11, 9, 8, 7, 6, 4, 3, 2].map(|number| PathBuf::from(number.to_string()));
    assert_eq!(recent::read(&file), expected);
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1, "no draft is left");
}

#[test]
fn a_list_that_cannot_be_saved_is_named_with_the_cause() {
    let root = tempfile::tempdir().unwrap();
    touch(root.path(), &["plenum"]);
    let error = recent::add(&root.path().join("plenum/recent.json"), "a".into()).unwrap_err();
    assert!(error.contains("recent.json cannot be written: "), "{error}");
}

#[test]
fn pasted_paths_are_understood() {
    let places = Places { home: Some("/home/anna".into()), ..Places::default() };
    for (pasted, path) in [
        (" \"/sets/St Anne.organ\"\n", "/sets/St Anne.organ"),
        ("file:///sets/%C3%89glise%20100%.organ", "/sets/Église 100%.organ"),
        ("file:///C:/sets/a.organ", "C:/sets/a.organ"),
        ("~/a.organ", "/home/anna/a.organ"),
        ("~a.organ", "~a.organ"),
    ] {
        assert_eq!(places.resolve(pasted), Path::new(path));
    }
}
