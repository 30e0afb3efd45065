//! Traces each switch back, through the logic, to the controls that move it.

use crate::organ::{ControlId, Definition, Function, Id, SwitchId, Table};

/// A set of the numbered switches, which are the only inputs that logic can have.
type Set = [u128; 8];

/// A control that bears on a switch.
#[derive(Clone, Copy)]
pub(in crate::organ) struct SwitchInfluence {
    pub control: ControlId,
    /// Whether drawing it can turn the switch on, and not only off.
    pub raises: bool,
}

pub(in crate::organ) type Influences = Table<SwitchId, Vec<SwitchInfluence>>;

pub(in crate::organ) fn trace(organ: &Definition) -> Influences {
    let union = |a: Set, b: Set| -> Set { std::array::from_fn(|word| a[word] | b[word]) };
    let has = |set: &Set, index: usize| set[index / 128] >> (index % 128) & 1 == 1;
    // For each switch: those that turn it on, and those that turn it off.
    let mut sets: Table<SwitchId, [Set; 2]> = Table::default();
    let mut influences = Table::default();
    for (id, switch) in organ.switches.entries() {
        let [mut on, off] = switch.inputs.iter().fold([Set::default(); 2], |[on, off], &input| {
            [union(on, sets[input][0]), union(off, sets[input][1])]
        });
        if let Function::Input(control) = switch.function {
            if let Some(word) = on.get_mut(id.index() / 128) {
                *word = 1 << (id.index() % 128);
            }
            sets.push([on, off]);
            influences.push(vec![SwitchInfluence { control, raises: true }]);
            continue;
        }
        let either = union(on, off);
        let [on, off] = match switch.function {
            Function::Nand | Function::Nor => [off, on],
            Function::Xor => [either; 2],
            _ => [on, off],
        };
        let influence = |index: usize| match organ.switches[SwitchId::new(index)].function {
            Function::Input(control) => Some(SwitchInfluence { control, raises: has(&on, index) }),
            _ => None,
        };
        let sources = (0..id.index().min(8 * 128)).filter(|&index| has(&either, index));
        influences.push(sources.filter_map(influence).collect());
        sets.push([on, off]);
    }
    influences
}
