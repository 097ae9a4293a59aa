//! The sum of trees as a Gibbs block.

mod grid;
mod index;
mod moves;
mod partition;
mod predict;
mod prior;
mod sparsity;
mod sweep;
mod tree;
mod trees;

pub use grid::CutGrid;
pub use index::SplitIndex;
pub use moves::{Acceptance, Move};
pub(crate) use predict::Bins;
pub use prior::{MoveMix, TreeSettings};
pub use sweep::Forest;
pub use trees::{Node, Tree, Trees};
