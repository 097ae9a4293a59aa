//! One tree's update: a Metropolis-Hastings move with the leaves integrated out, then the leaves.

use super::index::SplitIndex;
use super::partition::{Partition, Residuals, Sums};
use super::prior::TreePrior;
use super::tree::{MOST_LEAVES, Split, parent, prunable, remove};
use crate::kernel::ln;
use crate::random::{NormalBatch, below, uniform};
use rand_core::Rng;

/// A kind of proposal for a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Split a leaf.
    Grow,
    /// Merge two sibling leaves.
    Prune,
    /// Redraw one rule.
    Change,
    /// Exchange the rules of a parent and its child.
    Swap,
}

/// How often each move was tried and accepted. A move that the tree does not allow, such as a
/// swap in a tree with one split, counts as tried and rejected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Acceptance {
    tried: [u64; 4],
    accepted: [u64; 4],
}

impl Acceptance {
    /// The share of tries that were accepted; `None` if there were none.
    pub fn rate(&self, kind: Move) -> Option<f64> {
        let tried = self.tried[kind as usize];
        (tried > 0).then(|| self.accepted[kind as usize] as f64 / tried as f64)
    }

    /// Adds the counts of other sweeps.
    pub fn add(&mut self, other: &Self) {
        for i in 0..4 {
            self.tried[i] = self.tried[i].saturating_add(other.tried[i]);
            self.accepted[i] = self.accepted[i].saturating_add(other.accepted[i]);
        }
    }
}

/// The marginal likelihood of some leaves, up to a constant: `exp(exponent / 2) / sqrt(spread)`.
#[derive(Clone, Copy)]
struct Evidence {
    spread: f64,
    exponent: f64,
}

impl Evidence {
    const ONE: Self = Self {
        spread: 1.0,
        exponent: 0.0,
    };

    /// One leaf with prior variance `v`: `(1 + v W)^(-1/2) exp(v S^2 / (2 (1 + v W)))`.
    #[inline]
    fn of(sums: Sums, variance: f64) -> Self {
        let spread = 1.0 + variance * sums.weight;
        Self {
            spread,
            exponent: variance * sums.total * sums.total / spread,
        }
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        Self {
            spread: self.spread * other.spread,
            exponent: self.exponent + other.exponent,
        }
    }

    #[inline]
    fn over(self, other: Self) -> Self {
        Self {
            spread: self.spread / other.spread,
            exponent: self.exponent - other.exponent,
        }
    }

    /// Accepts with probability `self` times `odds`, using one logarithm.
    #[inline]
    fn accept<R: Rng + ?Sized>(self, odds: f64, rng: &mut R) -> bool {
        let scaled = uniform(rng) / odds;
        ln(scaled * scaled * self.spread) < self.exponent
    }
}

/// One tree's room in the forest's arena. The first `size` splits and `size + 1` values are in use.
pub(super) struct Slot<'a> {
    pub size: &'a mut u8,
    pub splits: &'a mut [Split],
    pub values: &'a mut [f64],
}

impl Slot<'_> {
    #[inline]
    fn size(&self) -> usize {
        usize::from(*self.size)
    }

    #[inline]
    fn splits(&self) -> &[Split] {
        &self.splits[..self.size()]
    }
}

/// What the trees of one sweep share.
pub(super) struct Updater<'a> {
    pub index: &'a SplitIndex,
    pub prior: &'a TreePrior,
    pub leaf_variance: f64,
    pub residuals: &'a mut Residuals,
    /// The tree's leaves. Their sums are of the partial residual, which leaves this tree out.
    pub current: &'a mut Partition,
    pub proposed: &'a mut Partition,
    pub normals: NormalBatch,
    pub acceptance: Acceptance,
}

impl Updater<'_> {
    #[inline]
    pub fn update<R: Rng + ?Sized>(&mut self, mut tree: Slot<'_>, rng: &mut R) {
        self.current.build(self.index, tree.splits());
        self.current.measure(tree.size() + 1, self.residuals);
        for (sums, &value) in self
            .current
            .sums
            .iter_mut()
            .zip(&tree.values[..=tree.size()])
        {
            *sums = sums.shifted(value);
        }
        let (mix, u) = (self.prior.moves, uniform(rng));
        let (kind, accepted) = if tree.size() == 0 || u < mix.grow {
            (Move::Grow, self.grow(&mut tree, rng))
        } else if u < mix.grow + mix.prune {
            (Move::Prune, self.prune(&mut tree, rng))
        } else if u < 1.0 - mix.swap {
            (Move::Change, self.change(&mut tree, rng))
        } else {
            (Move::Swap, self.swap(&mut tree, rng))
        };
        self.acceptance.tried[kind as usize] += 1;
        self.acceptance.accepted[kind as usize] += u64::from(accepted);
        self.draw_leaves(&mut tree, rng);
    }

    /// The prior ratio times the proposal ratio for splitting a leaf at `depth`, in a tree with
    /// `leaves` leaves before and `prunable` prunable splits after. Pruning has the reciprocal.
    #[inline]
    fn grow_odds(&self, depth: u8, leaves: usize, prunable: u32) -> f64 {
        let grow = if leaves == 1 {
            1.0
        } else {
            self.prior.moves.grow
        };
        let proposal = self.prior.moves.prune * leaves as f64 / (grow * f64::from(prunable));
        self.prior.split_odds[usize::from(depth)] * proposal
    }

    /// The evidence of two leaves over that of their union.
    #[inline]
    fn split_evidence(&self, a: Sums, b: Sums) -> Evidence {
        let of = |sums| Evidence::of(sums, self.leaf_variance);
        of(a).times(of(b)).over(of(a.plus(b)))
    }

    #[inline]
    fn grow<R: Rng + ?Sized>(&mut self, tree: &mut Slot<'_>, rng: &mut R) -> bool {
        let leaves = tree.size() + 1;
        if leaves == self.prior.max_leaves || self.index.usable().is_empty() {
            return false;
        }
        let (leaf, new) = (below(leaves, rng), leaves);
        let split = Split::new(leaf, self.prior.draw_rule(self.index, rng));
        let depth = self.current.depth[leaf];
        if self.current.divide(self.index, split, new) {
            let moved = self
                .residuals
                .sums(self.current.rows(new))
                .shifted(tree.values[leaf]);
            let stayed = self.current.sums[leaf].minus(moved);
            tree.splits[new - 1] = split;
            let odds = self.grow_odds(depth, leaves, prunable(&tree.splits[..new]).count_ones());
            if self.split_evidence(stayed, moved).accept(odds, rng) {
                (self.current.sums[leaf], self.current.sums[new]) = (stayed, moved);
                tree.values[new] = tree.values[leaf];
                *tree.size += 1;
                return true;
            }
        }
        self.current.merge(leaf, new);
        false
    }

    #[inline]
    fn prune<R: Rng + ?Sized>(&mut self, tree: &mut Slot<'_>, rng: &mut R) -> bool {
        let (size, mut candidates) = (tree.size(), prunable(tree.splits()));
        let count = candidates.count_ones();
        for _ in 0..below(count as usize, rng) {
            candidates &= candidates - 1;
        }
        let k = candidates.trailing_zeros() as usize;
        let (leaf, gone) = (tree.splits[k].leaf(), k + 1);
        let (stayed, moved) = (self.current.sums[leaf], self.current.sums[gone]);
        let odds = 1.0 / self.grow_odds(self.current.depth[leaf] - 1, size, count);
        if !Evidence::ONE
            .over(self.split_evidence(stayed, moved))
            .accept(odds, rng)
        {
            return false;
        }
        self.residuals
            .subtract_from(self.current, gone, tree.values[leaf] - tree.values[gone]);
        self.current.sums[leaf] = stayed.plus(moved);
        for later in gone..size {
            self.current.sums[later] = self.current.sums[later + 1];
            tree.values[later] = tree.values[later + 1];
        }
        remove(&mut tree.splits[..size], k);
        *tree.size -= 1;
        self.current.build(self.index, tree.splits());
        true
    }

    #[inline]
    fn change<R: Rng + ?Sized>(&mut self, tree: &mut Slot<'_>, rng: &mut R) -> bool {
        let k = below(tree.size(), rng);
        let old = tree.splits[k];
        tree.splits[k] = Split::new(old.leaf(), self.prior.draw_rule(self.index, rng));
        // The new rule comes from its prior, so the prior and proposal ratios cancel.
        let accepted = self.accept_rules(tree, 1.0, rng);
        if !accepted {
            tree.splits[k] = old;
        }
        accepted
    }

    #[inline]
    fn swap<R: Rng + ?Sized>(&mut self, tree: &mut Slot<'_>, rng: &mut R) -> bool {
        if tree.size() < 2 {
            return false;
        }
        let child = 1 + below(tree.size() - 1, rng);
        let above = parent(tree.splits(), child);
        let (lower, upper) = (tree.splits[child], tree.splits[above]);
        tree.splits[child] = Split::new(lower.leaf(), upper.rule());
        tree.splits[above] = Split::new(upper.leaf(), lower.rule());
        // The move is its own reverse, and the tree keeps its shape and its set of rules.
        let accepted = self.accept_rules(tree, 1.0, rng);
        if !accepted {
            (tree.splits[child], tree.splits[above]) = (lower, upper);
        }
        accepted
    }

    /// Decides on a tree that has the current shape and other rules. `odds` is the prior ratio
    /// times the proposal ratio.
    #[inline]
    fn accept_rules<R: Rng + ?Sized>(
        &mut self,
        tree: &mut Slot<'_>,
        odds: f64,
        rng: &mut R,
    ) -> bool {
        if !self.proposed.build(self.index, tree.splits()) {
            return false;
        }
        // The new leaves cut across the old ones, so the tree is taken out of the fit.
        let leaves = tree.size() + 1;
        self.replace_values(tree, |_, _| 0.0);
        self.proposed.measure(leaves, self.residuals);
        let of = |sums| Evidence::of(sums, self.leaf_variance);
        let ratio = (0..leaves).fold(Evidence::ONE, |ratio, leaf| {
            ratio.times(of(self.proposed.sums[leaf]).over(of(self.current.sums[leaf])))
        });
        let accepted = ratio.accept(odds, rng);
        if accepted {
            core::mem::swap(&mut self.current, &mut self.proposed);
        }
        accepted
    }

    /// Each leaf is normal with variance `V = 1 / (W + 1 / v)` and mean `V S`.
    #[inline]
    fn draw_leaves<R: Rng + ?Sized>(&mut self, tree: &mut Slot<'_>, rng: &mut R) {
        let prior = self.leaf_variance;
        self.replace_values(tree, |sums, normals| {
            let variance = prior / (1.0 + prior * sums.weight);
            variance * sums.total + libm::sqrt(variance) * normals.next(rng)
        });
    }

    /// Gives each leaf a new value, and keeps the residuals in step.
    #[inline]
    fn replace_values(
        &mut self,
        tree: &mut Slot<'_>,
        mut new: impl FnMut(Sums, &mut NormalBatch) -> f64,
    ) {
        let leaves = (tree.size() + 1).min(MOST_LEAVES);
        let mut common = 0.0;
        for (leaf, value) in tree.values[..leaves].iter_mut().enumerate() {
            let old = core::mem::replace(value, new(self.current.sums[leaf], &mut self.normals));
            // Leaf 0, usually the largest, needs no pass: its change is applied to every row.
            if leaf == 0 {
                common = *value - old;
                self.residuals.subtract_from_all(common);
            } else {
                self.residuals
                    .subtract_from(self.current, leaf, *value - old - common);
            }
        }
    }
}
