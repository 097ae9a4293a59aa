//! Every kernel sums trees to the same bits as a walk down each tree.

use bavart_core::{CutGrid, Forest, Matrix, Node, Normal, SplitIndex, Stream, Tree, TreeSettings};
use bavart_std::kernels;

const WIDTH: usize = 3;

fn walk(tree: Tree<'_>, row: &[f64]) -> f64 {
    match tree.root() {
        Node::Leaf(value) => value,
        Node::Split {
            predictor,
            threshold,
            left,
            right,
        } => walk(
            if row[predictor] <= threshold {
                left
            } else {
                right
            },
            row,
        ),
    }
}

fn leaves(tree: Tree<'_>) -> usize {
    match tree.root() {
        Node::Leaf(_) => 1,
        Node::Split { left, right, .. } => leaves(left) + leaves(right),
    }
}

#[test]
fn kernels_agree_with_a_walk_for_every_size_of_tree_and_of_batch() {
    let (rng, normal) = (&mut Stream::new(5, 0), Normal::new(0.0, 1.0).unwrap());
    let values: Vec<f64> = (0..300 * WIDTH).map(|_| normal.sample(rng)).collect();
    let response: Vec<f64> = values.chunks(WIDTH).map(|x| x[0] * x[1]).collect();
    let sample = Matrix::by_row(&values, WIDTH).unwrap();
    let mut sizes_seen = [false; 33];
    // Precise data make large trees.
    for (count, cuts, precision) in [
        (1, 1, 1.0),
        (50, 100, 1.0),
        (23, 65535, 1e3),
        (32, 30, 1e3),
        (5, 100, 1e4),
    ] {
        let mut settings = TreeSettings::default();
        (settings.count, settings.split_power, settings.max_leaves) = (count, 0.5, 32);
        let index = SplitIndex::new(sample, CutGrid::even(sample, cuts).unwrap()).unwrap();
        let mut forest = Forest::new(&index, &settings, 0.1).unwrap();
        for _ in 0..400 {
            forest
                .sweep(&index, &response, &[precision; 300], rng)
                .unwrap();
        }
        let (grid, draw) = (index.grid(), forest.trees().unwrap());
        let trees: Vec<Tree<'_>> = draw.iter(grid).unwrap().collect();
        trees
            .iter()
            .for_each(|&tree| sizes_seen[leaves(tree)] = true);
        let sum = |row: &[f64]| {
            trees.chunks(4).fold(0.0, |sum, four| {
                let value = |i: usize| four.get(i).map_or(0.0, |&tree| walk(tree, row));
                sum + ((value(0) + value(1)) + (value(2) + value(3)))
            })
        };
        for rows in [1, 2, 3, 8, 9, 32, 33, 64, 65, 200] {
            let mut test: Vec<f64> = (0..rows * WIDTH)
                .map(|_| 2.0 * normal.sample(rng))
                .collect();
            test[0] = grid.cuts(0)[cuts / 2];
            let expected: Vec<u64> = test.chunks(WIDTH).map(|row| sum(row).to_bits()).collect();
            for kernel in kernels() {
                let (test, mut sums) = (Matrix::by_row(&test, WIDTH).unwrap(), vec![0.0; rows]);
                draw.predict_on(kernel, grid, test, &mut sums).unwrap();
                let bits: Vec<u64> = sums.into_iter().map(f64::to_bits).collect();
                assert_eq!(bits, expected, "{kernel:?}: {count} trees, {rows} rows");
            }
        }
    }
    // The kernels change their ways past two, four and eight leaves.
    assert!(sizes_seen[1..=9].iter().all(|&seen| seen), "{sizes_seen:?}");
}
