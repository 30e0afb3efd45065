//! The `--damp` flag: which stops have dampers.

use super::Result;
use crate::organ::{ControlId, SampleSet};

/// Reads `all`, `none`, or stops by name, `Manual/Name` or number, with commas between.
pub(super) fn parse(list: &str, set: &SampleSet) -> Result<Vec<ControlId>> {
    let organ = set.definition();
    let is_stop = |id: &ControlId| !organ.controls[*id].stops.is_empty();
    let (items, mut damped) = (list.split(',').collect::<Vec<_>>(), Vec::new());
    let mut rest = &items[..];
    while let Some(first) = rest.first() {
        // A name may hold a comma itself.
        let joined = rest.get(..2).and_then(|two| set.find_control(&two.join(",")).ok());
        match (joined, first.trim().to_lowercase().as_str()) {
            (Some(id), _) => damped.push(id),
            (_, "" | "none") => {}
            (_, "all") => damped.extend(organ.controls.ids().filter(is_stop)),
            _ => damped.push(set.find_control(first).map_err(|cause| format!("--damp: {cause}"))?),
        }
        rest = &rest[1 + usize::from(joined.is_some())..];
    }
    match damped.iter().find(|id| !is_stop(id)) {
        Some(&id) => Err(format!("--damp: \"{}\" is not a stop", organ.controls[id].name).into()),
        None => Ok(damped),
    }
}
