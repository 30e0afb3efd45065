//! The parameter that says what the eight outputs carry. It is no part of the sound, which is their sum.

use nice_plug::prelude::{EnumParam, Params};

use crate::control::changes::Changes;
use crate::engine::Routing;

#[derive(Params)]
pub(in crate::control) struct RoutingParameter {
    #[id = "outputs"]
    pub parameter: EnumParam<Routing>,
}

impl RoutingParameter {
    pub(in crate::control) fn new(changes: &Changes) -> Self {
        let parameter = EnumParam::new("Outputs", Routing::First).with_callback(changes.listener());
        Self { parameter }
    }
}
