//! The VST3 bundle in Debian's Ardour 7, which `ardour.lua` drives on the dummy backend.

use std::process::Command;

use super::bundles;
use super::outputs::chapel_with_perspectives;

const LIBRARIES: &str = "/usr/lib/ardour7";

#[test]
#[ignore = "needs Debian's package ardour, and plays in real time"]
fn ardour_hears_each_division_or_perspective_on_its_own_output_and_saves_the_choice() {
    let home = chapel_with_perspectives();
    let run = |program: &str, arguments: &[&std::path::Path]| {
        let mut command = Command::new(program);
        command.envs(["HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|it| (it, home.path(""))));
        command.env("PLENUM_ORGAN", home.path("chapel.organ")).env("LD_LIBRARY_PATH", LIBRARIES);
        bundles::run(command.env("VST3_PATH", bundles::vst3().parent().unwrap()).args(arguments))
    };
    // Ardour takes a scan from the same second as the bundle for stale.
    std::thread::sleep(std::time::Duration::from_secs(1));
    run(&format!("{LIBRARIES}/ardour-vst3-scanner"), &[&bundles::vst3()]);
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/plenum/hosts/ardour.lua");
    let heard = || {
        let printed = run("ardour7-lua", &[script.as_ref(), &home.path("session")]);
        Vec::from_iter(printed.lines().filter_map(|it| Some(it.strip_prefix("heard ")?.to_owned())))
    };
    assert_eq!(
        heard(),
        [
            "in stereo: 1 1 1 of 1",
            "at first: 1 1 1 of 8",
            "perspectives: 1+2 1 1 of 8",
            "divisions: 1 2 3 of 8"
        ]
    );
    assert_eq!(heard(), ["reopened in stereo: 1 1 1 of 1", "reopened: 1 2 3 of 8"]);
}
