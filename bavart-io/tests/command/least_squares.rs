//! Least squares, to check the command's figures against.

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// What least squares on a constant and `regressors` leaves of `response`.
pub fn unexplained(response: &[f64], regressors: &[Vec<f64>]) -> Vec<f64> {
    let mut columns = [
        &[vec![1.0; response.len()]],
        regressors,
        &[response.to_vec()],
    ]
    .concat();
    while columns.len() > 1 {
        let first = columns.remove(0);
        for column in &mut columns {
            let slope = dot(&first, column) / dot(&first, &first);
            column
                .iter_mut()
                .zip(&first)
                .for_each(|(y, x)| *y -= slope * x);
        }
    }
    columns.remove(0)
}

pub fn r_squared(response: &[f64], regressor: &[f64]) -> f64 {
    let (left, all) = (
        unexplained(response, &[regressor.to_vec()]),
        unexplained(response, &[]),
    );
    1.0 - dot(&left, &left) / dot(&all, &all)
}
