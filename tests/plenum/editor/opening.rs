//! Opening organs, and failing to.

use std::fs;
use std::io::Write;

use super::organs;
use super::rig::{DOWN, Rig, eventually};

fn write_abbey(rig: &Rig, folder: &str) -> std::path::PathBuf {
    let folder = rig.home.path().join(folder);
    fs::create_dir_all(&folder).unwrap();
    organs::write(&folder, "Abbey", &["Choir"], &["Dulciana 8'"])
}

fn await_and_click(rig: &mut Rig, label: &str) {
    rig.await_label(label);
    // Or the click would be the second of a double one.
    rig.ui.run_steps(30);
    rig.click(label);
}

#[test]
fn an_organ_is_opened_in_the_browser_and_is_then_among_the_recent_ones() {
    let mut rig = Rig::chapel();
    write_abbey(&rig, "Église");
    rig.click("Organs");
    await_and_click(&mut rig, "Browser: Église");
    await_and_click(&mut rig, "Browser: Abbey.organ");
    rig.await_label("Choir/Dulciana 8'");
    assert!(rig.play(&[DOWN], 0.3) > 0.01);
    rig.open_editor();
    rig.click("Organs");
    rig.await_label("Recent: Abbey.organ");
}

#[test]
fn an_organ_is_opened_by_a_pasted_path_and_from_grandorgues_folder() {
    let mut rig = Rig::chapel();
    write_abbey(&rig, "GrandOrgue/Organs/Abbey");
    rig.click("Organs");
    await_and_click(&mut rig, "Installed: Abbey.organ");
    rig.await_label("Choir/Dulciana 8'");
    rig.click("Organs");
    rig.enter("Path", " \"~/Chapel.organ\" ");
    rig.await_label("Great/Principal 8'");
}

#[test]
fn a_file_that_cannot_be_opened_is_named_and_the_old_organ_plays_on() {
    let mut rig = Rig::chapel();
    fs::write(rig.home.path().join("Broken.organ"), [0xFF, 0, 1, 2]).unwrap();
    rig.play(&[DOWN], 0.1);
    rig.click("Organs");
    for name in ["Broken.organ", "Absent.organ"] {
        let path = rig.home.path().join(name).display().to_string();
        rig.enter("Path", &path);
        rig.await_label("Dismiss");
        let error = rig.session.error().unwrap();
        assert!(error.contains(name) && rig.label(&error).is_some(), "{error}");
        rig.click("Dismiss");
        assert_eq!(rig.label(&error), None);
    }
    assert!(rig.play(&[], 0.2) > 0.01);
    assert_eq!(rig.label("Recent: "), None);
}

#[test]
fn an_organ_that_has_moved_is_found_with_its_settings() {
    let mut saved = Rig::chapel();
    saved.click("Swell/Flûte 4'");
    let state = saved.session.save();
    let mut rig = Rig::on(|home| Some(organs::write(home, "Other", &["Solo"], &["Tuba 8'"])));
    organs::chapel(rig.home.path());
    drop(saved);
    rig.session.restore(&state);
    assert!(rig.await_label("This project's organ").contains("Chapel.organ"));
    rig.click("Find it…");
    await_and_click(&mut rig, "Browser: Chapel.organ");
    rig.await_label("Swell/Flûte 4'");
    assert!(rig.is_lit("Swell/Flûte 4'"));
    assert_eq!(rig.label("This project's organ"), None);
}

#[test]
fn a_load_shows_its_progress_and_can_be_cancelled() {
    let mut rig = Rig::chapel();
    // Each of these pipes is decoded and aligned on its own, which takes seconds in all.
    let path = organs::write(rig.home.path(), "Vast", &["Great"], &["Flute 8'"; 900]);
    let mut text = String::new();
    for (number, part) in fs::read_to_string(&path).unwrap().split_inclusive("tone").enumerate() {
        let [tone, link] =
            ["tone.wav".into(), format!("{number}.wav")].map(|it| rig.home.path().join(it));
        fs::hard_link(tone, link).unwrap();
        text += &part.replace("tone", &number.to_string());
    }
    fs::write(&path, text).unwrap();
    rig.session.open(plenum::control::Source::file(path));
    rig.ui.step();
    assert!(rig.label("Opening Vast.organ").is_some());
    rig.click("Cancel loading");
    rig.session.wait(None);
    rig.step();
    assert_eq!(rig.label("Opening"), None);
    assert_eq!(rig.console().organ().definition.name, "Chapel");
}

#[test]
fn warnings_are_counted_in_the_header_and_given_in_words() {
    let mut rig = Rig::on(|home| {
        let path = organs::chapel(home);
        fs::write(&path, fs::read_to_string(&path).unwrap().replacen("DUMMY", "lost.wav", 1))
            .unwrap();
        Some(path)
    });
    rig.click("1 warning");
    assert!(rig.label("Chapel.organ:").unwrap().contains("lost.wav"));
}

#[test]
fn another_organ_of_a_package_is_picked_from_a_menu() {
    let mut rig = Rig::on(|home| {
        let files = [
            organs::chapel(home),
            organs::write(home, "Abbey", &["Choir"], &["Viol 8'"]),
            home.join("tone.wav"),
        ];
        let index = "[General]\nTitle=Two\nOrganCount=2\n[Organ001]\nFilename=Chapel.organ\n\
            ChurchName=Chapel\n[Organ002]\nFilename=Abbey.organ\nChurchName=Abbey\n";
        let mut package = zip::ZipWriter::new(fs::File::create(home.join("two.orgue")).unwrap());
        let contents = files
            .iter()
            .map(|file| (file.file_name().unwrap().to_str().unwrap(), fs::read(file).unwrap()));
        for (name, bytes) in contents.chain([("organindex.ini", index.into())]) {
            package.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            package.write_all(&bytes).unwrap();
        }
        package.finish().unwrap();
        Some(home.join("two.orgue"))
    });
    rig.click("Organs");
    rig.pick("Organ of the package", "Abbey");
    eventually("the other organ", || rig.console().organ().definition.name == "Abbey");
}

#[test]
fn sixteen_bits_and_stops_left_out_take_a_reload_that_keeps_the_registration() {
    let mut rig = Rig::chapel();
    rig.click("Swell/Flûte 4'");
    let (registration, whole) =
        (rig.console().registration(), rig.console().organ().memory_bytes());
    rig.click("Organs");
    rig.click("Samples: 16 bits");
    rig.session.wait(None);
    assert!(rig.console().organ().memory_bytes() < whole - 20_000, "a byte less for 24,000 frames");
    rig.click("Voicing");
    rig.click("Load Great/Principal 8'");
    rig.click("Reload the organ");
    rig.session.wait(None);
    assert_eq!(rig.console().registration(), registration);
    assert_eq!(rig.play(&[DOWN], 0.3), 0.0);
    assert!(rig.play(&[[0x91, 60, 100]], 0.3) > 0.01);
    assert!(!rig.is_lit("Load Great/Principal 8'"));
}
