//! A small fit on arbitrary numbers gives an error or finite results.
#![no_main]

use bavart_core::{Data, Error, Kind, Matrix, Model, NelsonSiegel, Sampler, Settings, Stream};

fn fit([kind, shape, options]: [u8; 3], rest: &[u8]) -> Result<(), Error> {
    let on = |bit: u8| options >> bit & 1 == 1;
    // Single bytes make ties and exact collinearity; whole words make every other number.
    let mut values: Vec<f64> = if on(0) {
        rest.as_chunks()
            .0
            .iter()
            .map(|&word| f64::from_le_bytes(word))
            .collect()
    } else {
        rest.iter().map(|&byte| f64::from(byte as i8)).collect()
    };
    let series = usize::from(shape % 4) + 1;
    let rows = (values.len() / (series + 1)).min(70);
    values.truncate(rows * (series + 1));
    let (modelled, exogenous) = values.split_at(rows * series);

    let mut settings = Settings::default();
    settings.kind = Kind::ALL[usize::from(kind) % Kind::ALL.len()];
    settings.sampler = if kind > 127 {
        Sampler::Paper
    } else {
        Sampler::Exact
    };
    (settings.lags, settings.trees.count, settings.cuts) = (
        usize::from(shape / 4 % 4) + 1,
        4,
        usize::from(shape / 16) + 1,
    );
    (settings.trees.sparse, settings.rounding_floor) = (on(1), !on(2));
    (
        settings.volatility.student_t,
        settings.volatility.stochastic,
    ) = (on(3), !on(4));
    settings.signal.initial_level = on(5).then_some(0.0);
    if on(6) {
        let maturities = (1..=series).map(|i| 24.0 * i as f64).collect();
        settings.factors = Some(NelsonSiegel::new(maturities, NelsonSiegel::DECAY)?);
    }
    let matrix = Matrix::by_row(modelled, series)?;
    let data = if on(7) {
        Data::with_exogenous(matrix, Matrix::by_row(exogenous, 1)?)?
    } else {
        matrix.into()
    };
    let model = Model::new(data, &settings)?;
    bavart_fuzz::step_and_use(&mut model.chain(Stream::new(kind.into(), 0))?)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&head, rest)) = bytes.split_first_chunk() {
        let _ = fit(head, rest);
    }
});
