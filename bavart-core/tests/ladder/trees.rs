//! One tree's chain against its posterior, found by listing every tree.

use crate::fits::matrix;
use crate::tally::{LIMIT, Tally, deep};
use bavart_core::{CutGrid, Forest, Move, MoveMix, Node, SplitIndex, Stream, Tree, TreeSettings};
use std::collections::BTreeMap;

const ROWS: usize = 7;
const LEAF_SD: f64 = 0.8;
const RESPONSE: [f64; ROWS] = [-1.1, -0.4, 0.9, 0.2, 1.4, -0.8, 0.6];
const PRECISION: [f64; ROWS] = [0.3, 4.0, 1.0, 0.0, 2.5, 0.7, 6.0];

/// Three predictors: one with six cuts, of which two divide the rows alike and one leaves a side
/// empty; one that is all negative, with ties that lie on its only cut; and a constant.
const PREDICTORS: [[f64; 3]; ROWS] = [
    [1.0, -3.0, 5.0],
    [2.0, -1.0, 5.0],
    [3.0, -2.0, 5.0],
    [3.0, -1.0, 5.0],
    [4.0, -2.0, 5.0],
    [5.0, -1.0, 5.0],
    [6.0, -3.0, 5.0],
];
const CUTS: [&[f64]; 3] = [&[1.5, 2.2, 2.8, 3.0, 5.5, 9.0], &[-2.0], &[]];

/// A tree in prefix order, one hexadecimal digit per node: 1 for a leaf, or 2 plus a rule's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Code(u64);

impl Code {
    const LEAF: Self = Self(1);

    fn nodes(self) -> u32 {
        self.0.ilog2() / 4 + 1
    }

    fn leaves(self) -> usize {
        self.nodes().div_ceil(2) as usize
    }

    fn split(predictor: usize, threshold: f64, left: Self, right: Self) -> Self {
        let rule = predictor * CUTS[0].len()
            + CUTS[predictor]
                .iter()
                .position(|&cut| cut == threshold)
                .unwrap();
        [left, right]
            .into_iter()
            .fold(Self(2 + rule as u64), |code, next| {
                Self(code.0 << (4 * next.nodes()) | next.0)
            })
    }

    fn of(tree: Tree<'_>) -> Self {
        match tree.root() {
            Node::Leaf(_) => Self::LEAF,
            Node::Split {
                predictor,
                threshold,
                left,
                right,
            } => Self::split(predictor, threshold, Self::of(left), Self::of(right)),
        }
    }
}

/// A tree, its prior times its marginal likelihood, and the first two moments of each row's fit.
struct Listed {
    code: Code,
    mass: f64,
    moments: [f64; 2 * ROWS],
}

/// Every subtree on `rows` that has at most `room` leaves, none of them empty.
fn list(rows: &[usize], depth: f64, room: usize, settings: &TreeSettings) -> Vec<Listed> {
    if room == 0 {
        return Vec::new();
    }
    let split = settings.split_base / (1.0 + depth).powf(settings.split_power);
    let variance = 1.0 / (LEAF_SD.powi(-2) + rows.iter().map(|&t| PRECISION[t]).sum::<f64>());
    let mean = variance
        * rows
            .iter()
            .map(|&t| PRECISION[t] * RESPONSE[t])
            .sum::<f64>();
    // The marginal likelihood over that of a leaf of 0 is the prior over the posterior density at 0.
    let evidence = variance.sqrt() / LEAF_SD * (0.5 * mean * mean / variance).exp();
    let moments = std::array::from_fn(|i| {
        f64::from(rows.contains(&(i / 2))) * [mean, mean * mean + variance][i % 2]
    });
    let mut trees = vec![Listed {
        code: Code::LEAF,
        mass: (1.0 - split) * evidence,
        moments,
    }];
    for (predictor, cuts) in CUTS.iter().enumerate() {
        for &cut in *cuts {
            let (below, above): (Vec<_>, Vec<_>) =
                rows.iter().partition(|&&t| PREDICTORS[t][predictor] <= cut);
            if below.is_empty() || above.is_empty() {
                continue;
            }
            for left in list(&below, depth + 1.0, room - 1, settings) {
                for right in list(&above, depth + 1.0, room - left.code.leaves(), settings) {
                    trees.push(Listed {
                        code: Code::split(predictor, cut, left.code, right.code),
                        mass: split / (2 * cuts.len()) as f64 * left.mass * right.mass,
                        moments: std::array::from_fn(|i| left.moments[i] + right.moments[i]),
                    });
                }
            }
        }
    }
    trees
}

/// Compares the frequency of each tree and of each size, and the fit's moments, by batch means.
fn check(moves: [f64; 4], max_leaves: usize, split_power: f64) {
    let mut settings = TreeSettings::default();
    let [grow, prune, change, swap] = moves;
    (settings.count, settings.max_leaves, settings.split_power) = (1, max_leaves, split_power);
    settings.moves = MoveMix::new(grow, prune, change, swap);
    let trees = list(&Vec::from_iter(0..ROWS), 0.0, max_leaves, &settings);
    let total: f64 = trees.iter().map(|tree| tree.mass).sum();

    // The cells are the fit's moments, the sizes, all rare trees together, and each other tree.
    let rare = 2 * ROWS + ROWS + 1;
    let (mut expected, mut cells) = (vec![0.0; rare + 1], BTreeMap::new());
    for Listed {
        code,
        mass,
        moments,
    } in &trees
    {
        let probability = mass / total;
        moments
            .iter()
            .enumerate()
            .for_each(|(i, moment)| expected[i] += probability * moment);
        let cell = if probability < 0.002 {
            rare
        } else {
            expected.len()
        };
        expected.resize(expected.len().max(cell + 1), 0.0);
        expected[cell] += probability;
        expected[2 * ROWS + code.leaves()] += probability;
        cells.insert(*code, cell);
    }

    let index = SplitIndex::new(
        matrix(PREDICTORS.as_flattened(), 3),
        CutGrid::new(&CUTS).unwrap(),
    )
    .unwrap();
    let (mut forest, rng) = (
        Forest::new(&index, &settings, LEAF_SD).unwrap(),
        &mut Stream::new(21, 0),
    );
    let (mut tallies, length) = (vec![Tally::default(); expected.len()], deep(10_000));
    let mut acceptance = bavart_core::Acceptance::default();
    for batch in 0..=100 {
        let mut sums = vec![0.0; expected.len()];
        for _ in 0..length {
            forest.sweep(&index, &RESPONSE, &PRECISION, rng).unwrap();
            acceptance.add(&forest.acceptance());
            let code = Code::of(
                forest
                    .trees()
                    .unwrap()
                    .iter(index.grid())
                    .unwrap()
                    .next()
                    .unwrap(),
            );
            sums[*cells.get(&code).expect("a tree that the prior rules out")] += 1.0;
            sums[2 * ROWS + code.leaves()] += 1.0;
            for (pair, fit) in sums.chunks_mut(2).zip(forest.fit()) {
                (pair[0], pair[1]) = (pair[0] + fit, pair[1] + fit * fit);
            }
        }
        if batch > 0 {
            tallies
                .iter_mut()
                .zip(sums)
                .for_each(|(tally, sum)| tally.add(sum / length as f64));
        }
    }
    // A batch mean is too skewed to test for an event that a batch seldom sees.
    let testable = tallies
        .iter()
        .zip(&expected)
        .filter(|(_, expected)| expected.abs() >= 0.002);
    let z = testable
        .map(|(tally, &expected)| tally.z(expected).abs())
        .fold(0.0, f64::max);
    println!(
        "{} trees, {} cells, largest |z| {z:.1}",
        trees.len(),
        expected.len()
    );
    assert!(z < LIMIT, "|z| = {z}");
    for (kind, frequency) in [Move::Grow, Move::Prune, Move::Change, Move::Swap]
        .into_iter()
        .zip(moves)
    {
        assert_eq!(
            acceptance
                .rate(kind)
                .is_some_and(|rate| rate > 0.001 && rate < 1.0),
            frequency > 0.0,
            "{kind:?}"
        );
    }
}

#[test]
fn grow_and_prune_alone() {
    check([0.7, 0.3, 0.0, 0.0], 16, 1.0);
}

#[test]
fn mostly_change() {
    check([0.1, 0.1, 0.8, 0.0], 16, 1.0);
}

#[test]
fn mostly_swap() {
    check([0.1, 0.15, 0.0, 0.75], 16, 1.0);
}

#[test]
fn the_default_prior_and_moves() {
    check([0.25, 0.25, 0.4, 0.1], 16, 2.0);
}

#[test]
fn at_the_size_cap() {
    check([0.25, 0.25, 0.1, 0.4], 3, 0.3);
}
