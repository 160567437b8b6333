//! A machine certificate's ids in the terms of the machine.

use certreach_model::automaton::{Machine, MachineCertificate, Point, StackSymbol, State, Surface};
use certreach_model::{Names, narrow};

use crate::naming::Naming;
use crate::verdict::automaton::Rejection;
use crate::verdict::{Failure, Fault};

pub(super) type Checked<T = ()> = Result<T, Failure<Rejection>>;

/// A name that the machine lacks gets an id past the machine's. No transition mentions that, and
/// it is not final.
pub(super) struct Dictionary<'a> {
    machine: &'a Machine,
    certificate: &'a MachineCertificate,
    states: Naming<'a, u32>,
    symbols: Naming<'a, u32>,
}

impl<'a> Dictionary<'a> {
    pub fn new(machine: &'a Machine, certificate: &'a MachineCertificate) -> Self {
        let table = |what, own: &Names, named: &'a Names| {
            let past = |name: &str| Some(narrow(own.len()) + named.find(name)?);
            Naming::new(what, what, named, |name| own.find(name).or_else(|| past(name)))
        };
        let states = table("state", machine.states(), &certificate.states);
        let symbols = table("stack symbol", machine.symbols(), &certificate.symbols);
        Self { machine, certificate, states, symbols }
    }

    #[inline]
    pub fn point(&self, point: Point) -> Result<Point, Fault> {
        Ok(Point { state: State(self.states.require(point.state.0)?), ..point })
    }

    #[inline]
    pub fn surface(&self, surface: Surface) -> Result<Surface, Fault> {
        let top = StackSymbol(self.symbols.require(surface.top.0)?);
        Ok(Surface { point: self.point(surface.point)?, top })
    }

    /// Spells a point that is in the machine's ids.
    pub fn spell_point(&self, point: Point) -> String {
        let state = name(self.machine.states(), &self.certificate.states, point.state.0);
        format!("state `{state}` {}", point.cell)
    }

    /// Spells a surface configuration that is in the machine's ids.
    pub fn spell(&self, surface: Surface) -> String {
        let top = name(self.machine.symbols(), &self.certificate.symbols, surface.top.0);
        format!("{} with `{top}` on top", self.spell_point(surface.point))
    }
}

fn name(own: &Names, named: &Names, id: u32) -> String {
    let past = id.checked_sub(narrow(own.len()));
    past.map_or_else(|| own.name(id), |id| named.name(id)).escape_debug().to_string()
}
