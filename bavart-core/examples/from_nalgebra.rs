//! Fits a model to a `nalgebra` matrix, and computes the posterior mean of the impact matrix.

mod sample;

use bavart_core::{Matrix, Model, Schedule, Settings, Stream};
use nalgebra::DMatrix;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let m = sample::SERIES;
    let data = DMatrix::from_row_slice(200, m, &sample::simulate(200)?);

    // nalgebra stores column after column.
    let matrix = Matrix::by_column(data.as_slice(), data.ncols())?;
    let model = Model::new(matrix, &Settings::default())?;

    let (schedule, mut total) = (Schedule::new(500, 500, 1)?, DMatrix::zeros(m, m));
    model.chain(Stream::new(1, 0))?.run(&schedule, |draw| {
        // The impact matrix is the inverse of I - B.
        let mut lower = DMatrix::identity(m, m);
        let cells = (0..m).flat_map(|row| (0..row).map(move |column| (row, column)));
        for (cell, b) in cells.zip(draw.disturbances().coefficients()) {
            lower[cell] = -b;
        }
        total += lower
            .solve_lower_triangular(&DMatrix::identity(m, m))
            .ok_or("I - B is singular")?;
        Ok::<_, Box<dyn Error>>(())
    })?;
    println!("impact matrix: {:.2}", total / schedule.draws() as f64);
    Ok(())
}
