//! The vector autoregressions: settings, a chain that steps, and its draws.

mod chain;
mod data;
mod design;
mod draw;
mod drift;
mod equation;
mod factors;
mod features;
mod fitted;
mod history;
#[cfg(test)]
mod joint;
mod memory;
mod posterior;
mod recursive_form;
mod regime;
mod residual_form;
mod saved;
mod schedule;
mod settings;
mod system;

pub use chain::Chain;
pub use data::Data;
pub use draw::{Draw, Transition};
pub use equation::{Equation, Executor, Sequential};
pub use factors::NelsonSiegel;
pub use fitted::Fitted;
pub use history::History;
pub use memory::Memory;
pub use posterior::Model;
pub use saved::ChainState;
pub use schedule::Schedule;
pub use settings::{Kind, Sampler, Settings, Signal};
pub use system::{Disturbances, System};
