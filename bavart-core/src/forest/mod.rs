//! The sum of trees as a Gibbs block.

#[cfg(test)]
mod branching;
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

#[cfg(test)]
pub(crate) use branching::Branching;
pub use grid::CutGrid;
pub use index::SplitIndex;
pub use moves::{Acceptance, Move};
pub(crate) use predict::Bins;
pub use prior::{MoveMix, TreeSettings};
pub use sweep::Forest;
pub use trees::{Node, Tree, Trees};
