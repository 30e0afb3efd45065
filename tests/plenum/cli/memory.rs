//! The command line under a real cap on its memory, and with a budget beyond the computer.

use std::process::{Command, Output};

use crate::organ::kit::{Set, odf, wide_set};

/// `plenum info`, under `ulimit` with a flag and so many megabytes.
fn capped(set: &Set, flag: &str, megabytes: usize, arguments: &[&str]) -> Output {
    let script = format!("ulimit {flag} {} && exec \"$@\"", megabytes * 1000);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_plenum"), "info"]).args(arguments);
    shell.current_dir(set.path("")).env("PLENUM_CACHE", set.path("cache"));
    shell.env("RAYON_NUM_THREADS", "2").output().unwrap()
}

/// Whether it loaded. It does so whole, or else blames the memory and not a file.
#[track_caller]
fn has_loaded(output: &Output) -> bool {
    let said = String::from_utf8_lossy(&output.stderr);
    let is_refused = output.status.code() == Some(1) && said.contains("memory");
    assert!((output.status.success() || is_refused) && !said.contains(".wav"), "{output:?}");
    !is_refused
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs ulimit")]
fn a_set_beyond_a_cap_on_memory_is_streamed_or_refused_whatever_the_budget() {
    let set = Set::empty();
    wide_set(&set, 140, 1_000_000);
    for budget in [&[][..], &["--memory", "2000"]] {
        let arguments = [&["wide.organ"], budget].concat();
        let loads = |flag, megabytes| has_loaded(&capped(&set, flag, megabytes, &arguments));
        assert!(loads("-d", 200) && !loads("-d", 40));
        let outcomes = [60, 100, 130, 160, 250, 400].map(|megabytes| loads("-v", megabytes));
        assert!(!outcomes[0] && outcomes[4] && outcomes[5], "{outcomes:?}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs ulimit")]
fn a_file_too_long_to_decode_under_the_cap_ends_the_load_with_an_error() {
    // Its heads fit, and its 130 MB do not.
    let set = Set::empty();
    wide_set(&set, 1, 10_000);
    let mut bytes = std::fs::read(set.path("1.wav")).unwrap();
    let audio = bytes.windows(4).position(|it| it == b"data").unwrap();
    bytes[4..8].copy_from_slice(&(audio as u32 + 130_000_000).to_le_bytes());
    bytes[audio + 4..audio + 8].copy_from_slice(&130_000_000u32.to_le_bytes());
    let file = std::fs::File::options().write(true).open(set.write("1.wav", bytes)).unwrap();
    file.set_len(audio as u64 + 130_000_008).unwrap();
    let output = capped(&set, "-d", 120, &["wide.organ"]);
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!has_loaded(&output) && said.contains("wide.organ: the computer ran out"), "{said}");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs ulimit")]
fn so_do_a_huge_definition_and_the_built_in_organ() {
    let set = Set::new();
    let keys: String = (0..1_500_000).map(|key| format!("Key{key}=1\n")).collect();
    set.write("huge.organ", odf(&keys));
    assert!(!has_loaded(&capped(&set, "-d", 100, &["huge.organ"])));
    assert!(!has_loaded(&capped(&set, "-d", 30, &[])));
}

#[test]
fn a_budget_beyond_the_computer_is_lowered_with_a_warning() {
    let set = Set::new();
    set.write("it.organ", odf(""));
    let said = |budget| {
        let output = super::plenum(&set.path(""), &["info", "it.organ", "--memory", budget]);
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(said("900000000").contains("900000000 MB is more than this computer can spare"));
    assert_eq!(said("10"), "");
}
