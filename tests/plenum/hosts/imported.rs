//! The MIDI assignments of a `.cmb`, played through the CLAP bundle.

use super::bundles;
use super::chapel::{self, RATE, down, listen, tones};
use super::clap::{Host, Message};
use super::project::Project;
use crate::cli::grandorgue::{messages, schemes};

fn assert_every_scheme_works(host: &mut Host) {
    host.set_offline(true);
    host.activate(RATE, 512);
    assert_eq!(tones(&listen(host, [down(0, 60)])), [400]);
    for (hex, expected) in schemes::moves() {
        let heard = listen(host, messages(hex).iter().map(|bytes| Message::of(bytes)));
        assert_eq!(tones(&heard), expected, "{hex}");
    }
}

#[test]
fn every_makers_scheme_comes_from_a_cmb_and_stays_in_the_project() {
    let folder = tempfile::tempdir().unwrap();
    let (organ, cmb) = (chapel::write(folder.path()), folder.path().join("chapel.cmb"));
    std::fs::write(&cmb, schemes::cmb()).unwrap();
    let mut host = Host::new(&bundles::clap());
    let mut project = Project::of(&mut host).with_organ(&organ);
    project.own["console"] = serde_json::json!({
        "registration": {}, "swell": {}, "combinations": {}, "voicing": {}, "channels": {}, "learned": {}
    });
    project.load_into(&mut host);
    assert_every_scheme_works(&mut host);

    std::fs::remove_file(cmb).unwrap();
    let mut reopened = Host::new(&bundles::clap());
    Project::of(&mut host).load_into(&mut reopened);
    assert_every_scheme_works(&mut reopened);
}
