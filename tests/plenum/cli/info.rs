//! `plenum info`.

use std::path::Path;

use super::{assert_refused, json, printed};
use crate::organ::fixtures::demo_path;

#[test]
fn info_lists_the_demo_organ_with_or_without_its_samples() {
    let (here, demo) = (Path::new("."), demo_path());
    let whole = json(here, &["info", demo.to_str().unwrap()]);
    let bare = json(here, &["info", demo.to_str().unwrap(), "--no-samples"]);
    let controls = whole["controls"].as_array().unwrap();
    assert_eq!(controls.iter().filter(|control| control["kind"] == "stop").count(), 20);
    assert!(controls.iter().zip(1..).all(|(control, number)| control["number"] == number));
    let channels: Vec<_> =
        whole["manuals"].as_array().unwrap().iter().map(|manual| &manual["channel"]).collect();
    assert_eq!(channels, [1, 2, 3]);
    assert_eq!(whole["warnings"], serde_json::json!([]));
    assert!(whole["memory_bytes"].as_u64() > Some(10_000_000) && bare["memory_bytes"] == 0);
    for key in ["name", "manuals", "controls", "pipes", "samples"] {
        assert_eq!(whole[key], bare[key], "{key}");
    }
}

#[test]
fn without_an_organ_info_describes_the_built_in_one() {
    let text = printed(Path::new("."), &["info"]);
    assert!(
        ["Great/", "Swell/", "Pedal/", "coupler"].iter().all(|word| text.contains(word)),
        "{text}"
    );
}

#[test]
fn a_missing_organ_is_named() {
    assert_refused(Path::new("."), &["info", "nowhere.organ"], &["nowhere.organ"]);
}
