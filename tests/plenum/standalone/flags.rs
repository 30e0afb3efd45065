//! The command line, and the file of choices.

use super::program::{Home, Running};

#[test]
fn every_flag_is_taken_and_a_first_run_has_the_limiter_on() {
    let home = Home::without_screen();
    let flags = "--backend dummy --audio-layout 3 --sample-rate 44100.0 --period-size 64 --input-latency 0.1 \
        --input-capacity 0.3 --midi-capacity 16 --input-device a --output-device b --midi-input c --midi-output d \
        --connect-jack-inputs e,f --connect-jack-midi-input g --connect-jack-midi-output h --dpi-scale 1.5 \
        --tempo 90.5 --timesig-num 3 --timesig-denom 8";
    let mut program = Running::spawn(&mut home.command(&Vec::from_iter(flags.split_whitespace())));
    home.await_log("started with --backend dummy");
    home.await_log("There is no window");
    assert!(program.end());
    assert_eq!(home.json("standalone.json")["params"]["limiter"]["bool"], true);
    assert!(!home.path("devices.json").exists());
}

#[test]
fn a_flag_that_cannot_be_followed_ends_the_program_with_what_there_is() {
    let home = Home::without_screen();
    home.write(
        "asoundrc",
        "pcm.quiet { type null hint { show on description \"Nothing at all\" } }",
    );
    for (flags, words) in [
        (&["-l", ""][..], "2: One output per division"),
        (&["-l", "0"], "1: Stereo"),
        (&["--output-device", ""], "Available devices are:\nNothing at all (quiet)"),
        (&["-b", "alsa", "--output-device", "loud"], "Unknown output device 'loud'"),
        (&["-b", "alsa", "--midi-input", "no such"], "Unknown input MIDI device 'no such'"),
        (&["--midi-output", ""], "Unknown output MIDI device ''"),
        (&["-b", "jack"], "JACK is not running"),
        (&["-r", "nan"], "from 1000 to 1000000"),
    ] {
        let mut program = Running::spawn(&mut home.command(flags));
        home.await_log(words);
        assert!(!program.end(), "{flags:?}");
    }
}

#[test]
fn a_damaged_file_of_choices_is_named_and_set_aside() {
    let (home, damaged) = (Home::without_screen(), "{\"rate\": \"fast\"}");
    home.write("devices.json", damaged);
    let mut program = Running::spawn(&mut home.command(&[]));
    home.await_log("devices.json: invalid type");
    assert!(program.end());
    assert_eq!(home.read("devices.refused.json"), damaged);
}
