//! What is loaded, what is shared, and how a load is watched and stopped.

use std::sync::{Arc, Barrier};

use plenum::organ::{self, ControlId, LoadOptions, Organ, Progress};

use crate::organ::fixtures::demo_path;
use crate::organ::kit::{Player, Set, Wav, clean, odf, sound, sounding, strength};

fn share_everything(first: &Organ, second: &Organ) -> bool {
    first.recordings().zip(second.recordings()).all(|(a, b)| Arc::ptr_eq(a, b))
        && first.distinct_sounds().zip(second.distinct_sounds()).all(|(a, b)| Arc::ptr_eq(a.1, b.1))
        && second.recordings().count() == 3
}

#[test]
fn instances_that_load_at_the_same_moment_share_their_audio() {
    let (set, start) = (Set::new(), Barrier::new(4));
    set.write("test.organ", odf(""));
    let load = || {
        start.wait();
        set.open("test.organ").unwrap()
    };
    for _ in 0..5 {
        let organs = std::thread::scope(|scope| {
            [(); 4].map(|()| scope.spawn(load)).map(|thread| thread.join().unwrap())
        });
        assert!(organs.iter().all(|organ| share_everything(&organs[0], organ)));
    }
}

#[test]
fn another_definition_of_the_same_files_shares_them_and_hears_of_their_flaws() {
    let set = Set::new();
    set.write("a.wav", Wav { cues: vec![99_999], ..Wav::pipe(100.0) }.bytes());
    let (first, second) = (set.load(""), set.load("Gain=-6"));
    assert!(share_everything(&first, &second));
    assert_eq!((&first.warnings, second.warnings.len()), (&second.warnings, 1));
}

#[test]
fn audio_is_freed_with_the_last_organ_that_plays_it() {
    let organ = Set::new().load("");
    let recording = Arc::downgrade(organ.recordings().next().unwrap());
    drop(organ);
    assert!(recording.upgrade().is_none());
}

#[test]
fn a_file_that_has_changed_is_read_again() {
    let set = Set::new();
    let _before = set.load("");
    std::fs::rename(set.write("new.wav", Wav::pipe(50.0).bytes()), set.path("a.wav")).unwrap();
    assert!(strength(&Player::new(set.load("")).sustain(60), 50.0) > 0.49);
}

#[test]
fn a_deep_set_can_be_loaded_at_sixteen_bits_beside_its_full_self() {
    let set = Set::new();
    set.write("a.wav", Wav { bits: 24, ..Wav::pipe(100.0) }.bytes());
    let full = set.load("");
    let small = set
        .open_with("test.organ", &LoadOptions { sixteen_bit: true, ..LoadOptions::default() })
        .unwrap();
    let bytes = |organ| sound(organ, 0).attacks()[0].attack.recording.pcm.bytes();
    assert_eq!([bytes(&full), bytes(&small)], [3 * 24_000, 2 * 24_000]);
}

#[test]
fn an_unloaded_stop_keeps_only_the_pipes_that_others_borrow() {
    let set = Set::new();
    set.write("test.organ", odf("[Manual001]|NumberOfStops=2|Stop002=2|[Stop002]|NumberOfLogicalPipes=2|Pipe001=REF:1:1:2|Pipe002=c.wav"));
    set.write("a.wav", "never read");
    let options =
        LoadOptions { unloaded: vec![ControlId(0), ControlId(99)], ..LoadOptions::default() };
    assert_eq!(
        sounding(&clean(set.open_with("test.organ", &options).unwrap())),
        [false, true, false, true]
    );
}

#[test]
fn without_samples_the_files_are_counted_but_not_looked_for() {
    let set = Set::empty();
    set.write("test.organ", odf(""));
    let organ = clean(
        set.open_with("test.organ", &LoadOptions { samples: false, ..LoadOptions::default() })
            .unwrap(),
    );
    assert_eq!(
        (sounding(&organ), organ.sample_files, organ.memory_bytes()),
        (vec![false; 3], 3, 0)
    );
}

#[test]
fn a_set_too_large_is_refused_with_both_figures_unless_it_is_in_memory_already() {
    let set = Set::new();
    set.write("test.organ", odf(""));
    set.write("a.wav", Wav { bits: 32, ..Wav::new(900_000, |_| 0.0) }.bytes());
    let tight = LoadOptions { memory_limit: Some(3_000_000), ..LoadOptions::default() };
    let message = set.open_with("test.organ", &tight).unwrap_err().to_string();
    assert!(message.contains("needs 4 MB of memory and 3 MB are free"), "{message}");
    assert!(
        set.open_with("test.organ", &LoadOptions { sixteen_bit: true, ..tight.clone() }).is_ok()
    );
    let _held = set.load("");
    assert!(set.open_with("test.organ", &tight).is_ok());
}

#[test]
fn a_set_that_no_machine_could_hold_is_refused_from_its_headers() {
    // Each FLAC header promises 2^26 stereo frames of 32 bits, which is 537 MB.
    let info = (48_000u64 << 44 | 1 << 41 | 31 << 36 | 1 << 26).to_be_bytes();
    let (set, header) =
        (Set::empty(), [b"fLaC\x80\0\0\x22", &[0; 10][..], &info, &[0; 16]].concat());
    for file in 0..4000 {
        set.write(&format!("Huge/{file}.flac"), &header);
    }
    assert!(set.open("Huge").unwrap_err().to_string().contains("needs 2281702 MB"));
}

#[test]
fn progress_reaches_one_and_a_load_can_be_called_off_midway() {
    let (set, progress) = (Set::empty(), Progress::default());
    std::fs::copy(demo_path(), set.path("copy.orgue")).unwrap();
    let load = |progress| organ::load(&set.path("copy.orgue"), &LoadOptions::default(), progress);
    std::thread::scope(|scope| {
        let loading = scope.spawn(|| load(&progress));
        while progress.fraction() == 0.0 && !loading.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        assert!(loading.join().unwrap().unwrap_err().is_cancelled());
    });
    assert!(progress.fraction() < 1.0);
    let again = Progress::default();
    assert!(clean(load(&again).unwrap()).sounds.iter().all(Option::is_some));
    assert_eq!(again.fraction(), 1.0);
}
