//! Definitions in the code pages of Cyrillic, Japanese and Central European Windows.

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use plenum::control::{Session, State};
use plenum::organ::{ControlId, Organ};

use crate::organ::kit::{Set, Wav, assert_warns, clean, manual, odf, sounding, stop};

fn load(set: &Set, more: &str, encoding: &'static Encoding) -> Organ {
    set.write("test.organ", encoding.encode(&odf(more)).0);
    set.open("test.organ").unwrap()
}

#[test]
fn the_letters_give_a_guess_with_a_warning() {
    for (church, name, encoding) in [
        ("Кафедральный собор", "Флейта закрытая 8'", WINDOWS_1251),
        ("東京の教会のオルガン", "プリンシパル 8'", SHIFT_JIS),
        ("Kościół Świętego Krzyża", "Flet główny łagodny 8'", WINDOWS_1250),
    ] {
        let organ =
            load(&Set::new(), &format!("Name={name}|[Organ]|ChurchName={church}"), encoding);
        assert_eq!(organ.definition.name, church);
        assert_eq!(organ.definition.controls[ControlId(0)].name, name);
        assert_warns(&organ, &["test.organ", encoding.name(), "guess", "UTF-8"]);
    }
}

#[test]
fn the_name_of_a_file_decides_without_a_warning() {
    for (name, encoding) in
        [("До", WINDOWS_1251), ("ソ表", SHIFT_JIS), ("ř", WINDOWS_1250), ("ø", WINDOWS_1252)]
    {
        let set = Set::new();
        set.write(&format!("{name}/a.wav"), Wav::pipe(100.0).bytes());
        let organ = clean(load(&set, &format!("Name={name}|Pipe001={name}\\a.wav"), encoding));
        assert_eq!(organ.definition.controls[ControlId(0)].name, name);
        assert_eq!(sounding(&organ), [true; 3]);
    }
}

#[cfg(unix)]
#[test]
#[cfg_attr(target_os = "macos", ignore = "its file systems refuse a name that is not UTF-8")]
fn files_whose_names_are_still_in_the_code_page_are_found() {
    use std::os::unix::ffi::OsStrExt;
    let set = Set::new();
    let raw = WINDOWS_1251.encode("Флейта закрытая.wav").0;
    std::fs::write(set.path("").join(std::ffi::OsStr::from_bytes(&raw)), Wav::pipe(100.0).bytes())
        .unwrap();
    let organ = load(&set, "Name=Флейта закрытая|Pipe001=Флейта закрытая.wav", WINDOWS_1251);
    assert_eq!(organ.definition.controls[ControlId(0)].name, "Флейта закрытая");
    assert_eq!(sounding(&organ), [true; 3]);
}

#[test]
fn a_project_that_saved_the_garbled_names_keeps_its_registration() {
    let set = Set::new();
    let names = ["Принципал большой", "Флейта закрытая"];
    load(
        &set,
        &(manual(1, "Great", 4, &[1, 2]) + &stop(1, names[0], 1, 4) + &stop(2, names[1], 1, 4)),
        WINDOWS_1251,
    );
    let [first, second] =
        names.map(|name| format!("Great/{}", WINDOWS_1252.decode(&WINDOWS_1251.encode(name).0).0));
    let saved = serde_json::json!({
        "version": 1,
        "organ": { "path": set.path("test.organ"), "member": null, "sixteen_bit": false, "unloaded": [] },
        "console": {
            "registration": { first: false, second: true },
            "swell": {}, "combinations": {}, "voicing": {}, "channels": {}, "learned": {}
        },
        "scale": null,
        "window_size": null
    });
    let (session, _player) = Session::new(None);
    session.restore(&State::read(&saved.to_string(), &Default::default()).unwrap());
    session.wait(None);
    assert_eq!(*session.console().unwrap().registration(), [false, true]);
}
