//! Works back through the switch logic, from a stop or coupler to the controls that it needs.

use crate::organ::{ControlId, Definition, Function, Id, SwitchId, Table};

/// The switches that one search may evaluate. Real logic takes a few hundred.
const PATIENCE: usize = 200_000;

/// The logic behind one switch, and the controls that have been decided so far.
struct SwitchSearch<'a> {
    organ: &'a Definition,
    /// In order, so that the switch itself is the last.
    switches: Vec<SwitchId>,
    decided: Table<ControlId, Option<bool>>,
    states: Table<SwitchId, Option<bool>>,
    patience: usize,
}

impl Definition {
    /// A switch and all that it follows, in order.
    fn logic_behind(&self, switch: SwitchId) -> Vec<SwitchId> {
        let (mut found, mut waiting) = (std::collections::BTreeSet::new(), vec![switch]);
        while let Some(id) = waiting.pop() {
            if found.insert(id) {
                waiting.extend(&self.switches[id].inputs);
            }
        }
        found.into_iter().collect()
    }

    /// The controls that bear on a switch.
    pub(crate) fn controls_behind(&self, switch: SwitchId) -> Vec<ControlId> {
        let control = |id: SwitchId| match self.switches[id].function {
            Function::Input(control) => Some(control),
            _ => None,
        };
        self.logic_behind(switch).into_iter().filter_map(control).collect()
    }

    /// The moves that turn a switch on, leaving alone the control `kept` and as many others as
    /// possible. `None` if there are none.
    pub(crate) fn needs(
        &self,
        switch: SwitchId,
        drawn: &Table<ControlId, bool>,
        kept: Option<ControlId>,
    ) -> Option<Vec<(ControlId, bool)>> {
        let mut free = self.controls_behind(switch);
        free.retain(|&id| Some(id) != kept);
        // The last is the first to be moved, and a drawstop is a smaller move than a tutti.
        free.sort_by_key(|&id| (!self.controls[id].stops.is_empty(), id.index()));
        let mut search = SwitchSearch {
            organ: self,
            switches: self.logic_behind(switch),
            decided: self.controls.ids().map(|id| (Some(id) == kept).then(|| drawn[id])).collect(),
            states: self.switches.map(|_| None),
            patience: PATIENCE,
        };
        search.decide(&free, drawn).then(|| {
            let moved =
                |&id: &ControlId| Some((id, search.decided[id].filter(|&on| on != drawn[id])?));
            free.iter().filter_map(moved).collect()
        })
    }
}

impl SwitchSearch<'_> {
    /// Tries each free control as it stands and then moved, and says whether the switch came on.
    fn decide(&mut self, free: &[ControlId], drawn: &Table<ControlId, bool>) -> bool {
        let Some(left) = self.patience.checked_sub(self.switches.len()) else { return false };
        self.patience = left;
        match (self.evaluate(), free.split_first()) {
            (Some(on), _) => on,
            (None, None) => false,
            (None, Some((&control, rest))) => {
                let is_found = [drawn[control], !drawn[control]].into_iter().any(|on| {
                    self.decided[control] = Some(on);
                    self.decide(rest, drawn)
                });
                self.decided[control].take_if(|_| !is_found);
                is_found
            }
        }
    }

    /// The state of the switch, if the controls decided so far settle it.
    fn evaluate(&mut self) -> Option<bool> {
        let mut state = None;
        for &id in &self.switches {
            let switch = &self.organ.switches[id];
            let count =
                |state| switch.inputs.iter().filter(|&&it| self.states[it] == state).count();
            let (on, off, is_known) = (count(Some(true)), count(Some(false)), count(None) == 0);
            let all = (off > 0 || is_known).then_some(off == 0);
            let any = (on > 0 || is_known).then_some(on > 0);
            state = match switch.function {
                Function::Input(control) => self.decided[control],
                Function::And => all,
                Function::Or => any,
                Function::Nand => all.map(|all| !all),
                Function::Nor => any.map(|any| !any),
                Function::Xor => is_known.then_some(on % 2 == 1),
            };
            self.states[id] = state;
        }
        state
    }
}
