//! Fits a model to an `ndarray` array, and collects draws into another.

mod sample;

use bavart_core::{Matrix, Model, Schedule, Settings, Stream};
use ndarray::{Array2, ArrayView1, Axis, s};
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let all = Array2::from_shape_vec((200, sample::SERIES), sample::simulate(200)?)?;
    let data = all.slice(s![50.., ..2]);

    // This copies only an array that is not already stored row after row.
    let data = data.as_standard_layout();
    let values = data.as_slice().ok_or("the array is not contiguous")?;
    let model = Model::new(Matrix::by_row(values, data.ncols())?, &Settings::default())?;

    let mut means = Array2::zeros((0, data.ncols()));
    let mut chain = model.chain(Stream::new(1, 0))?;
    chain.run(&Schedule::new(500, 500, 1)?, |draw| {
        means.push_row(ArrayView1::from(&model.fitted(draw)?.next_mean()?))?;
        Ok::<_, Box<dyn Error>>(())
    })?;
    let mean = means.mean_axis(Axis(0)).ok_or("there are no draws")?;
    println!("expected next values: {mean:.2}");
    Ok(())
}
