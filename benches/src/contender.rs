//! bavart's side of `benches/compare`: `contender DATA SERIES LAGS KIND [KERNEL]` reads one request per line
//! and answers each with one line of numbers. `DATA` is a number of rows to simulate, or a file of
//! numbers, row after row.

mod limit;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use bavart_benches::Problem;
use bavart_core::{
    Chain, CutGrid, Experiment, Impulse, Kernel, Kind, Matrix, Method, Model, Responses, Schedule,
    Stream, Trees,
};
use bavart_std::Runner;

type Outcome<T> = Result<T, Box<dyn Error>>;

const TEST_ROWS: usize = 1000;
const TRACED_ROWS: usize = 100;
const KOOP_FUTURES: usize = 256;
const KOOP_HORIZON: usize = 24;

/// Seconds per repetition.
fn time<E: Error + 'static>(
    repetitions: usize,
    mut work: impl FnMut() -> Result<(), E>,
) -> Outcome<Vec<f64>> {
    let start = Instant::now();
    (0..repetitions).try_for_each(|_| work())?;
    Ok(vec![start.elapsed().as_secs_f64() / repetitions as f64])
}

fn time_chains(model: &Model, chains: u64, threads: usize, steps: usize) -> Outcome<Vec<f64>> {
    let chains = (0..chains).map(|chain| Ok((model.chain(Stream::new(1, chain))?, ())));
    let mut chains = chains.collect::<Outcome<Vec<_>>>()?;
    let (runner, schedule) = (Runner::new(threads)?, Schedule::new(steps - 1, 1, 1)?);
    time(1, || {
        runner
            .run(&mut chains, &schedule, |(), _, _| {
                Ok::<_, bavart_core::Error>(())
            })
            .map(drop)
    })
}

/// The kernel of this name, such as `Avx2`, or else the fastest.
#[cfg(not(feature = "released"))]
fn kernel_called(name: Option<&String>) -> Outcome<&'static dyn Kernel> {
    let mut kernels = bavart_std::kernels();
    let found = kernels.find(|kernel| name.is_none_or(|name| *name == format!("{kernel:?}")));
    Ok(found.ok_or("this CPU runs no such kernel")?)
}

#[cfg(feature = "released")]
fn kernel_called(_: Option<&String>) -> Outcome<&'static dyn Kernel> {
    Ok(bavart_std::fastest_kernel())
}

fn predict(
    _kernel: &dyn Kernel,
    trees: &Trees,
    grid: &CutGrid,
    rows: Matrix<'_>,
    out: &mut [f64],
) -> Result<(), bavart_core::Error> {
    #[cfg(feature = "released")]
    return trees.predict(grid, rows, out);
    #[cfg(not(feature = "released"))]
    trees.predict_on(_kernel, grid, rows, out)
}

/// Koop's responses to one shock, for the chain's present draw.
fn time_koop(chain: &mut Chain<'_>, repetitions: usize, rng: &mut Stream) -> Outcome<Vec<f64>> {
    let mut experiment = Experiment::new(KOOP_HORIZON);
    experiment.method = Method::Koop {
        simulations: KOOP_FUTURES,
    };
    let (model, draw) = (chain.model(), chain.draw());
    time(repetitions, || {
        let impulses = [Impulse::new(0, 1.0)];
        Responses::simulate(&mut model.fitted(draw)?, &experiment, &impulses, rng)
            .map(|responses| drop(black_box(responses)))
    })
}

/// For each step, every series' next conditional mean, and then its last log variance.
fn walk(chain: &mut Chain<'_>, steps: usize) -> Outcome<Vec<f64>> {
    let mut trace = Vec::new();
    for _ in 0..steps {
        chain.step()?;
        let (model, draw) = (chain.model(), chain.draw());
        trace.extend(model.fitted(draw)?.next_mean()?);
        let shocks = draw.disturbances().shocks().iter();
        trace.extend(shocks.filter_map(|shock| shock.log_variances.last()));
    }
    Ok(trace)
}

fn load(data: &str, series: usize, lags: usize) -> Outcome<Problem> {
    if let Ok(rows) = data.parse() {
        return Ok(Problem::new(rows, series, lags)?);
    }
    let text = std::fs::read_to_string(data)?;
    let values = text
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    Ok(Problem::from_values(values, series, lags))
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [data, series, lags, kind, rest @ ..] = arguments.as_slice() else {
        return Err("usage: contender ROWS|FILE SERIES LAGS bavart|hybrid [KERNEL]".into());
    };
    let problem = load(data, series.parse()?, lags.parse()?)?;
    let kernel = kernel_called(rest.first())?;
    let kind = if kind == "hybrid" {
        Kind::Hybrid
    } else {
        Kind::Bavart
    };
    let model = problem.model(kind)?.with_kernel(kernel);
    let mut chain = model.chain(Stream::new(1, 0))?;
    let ((index, forest), mut rng) = (problem.forest()?, Stream::new(1, 1));
    let mut forest = forest.with_kernel(kernel);
    let (response, precision) = (&problem.responses[0], &problem.precisions[0]);
    for line in std::io::stdin().lines() {
        let line = line?;
        let words: Vec<&str> = line.split(' ').collect();
        let number = |position: usize| words.get(position).unwrap_or(&"").parse::<usize>();
        let answer = match words[0] {
            "data" => [
                &problem.predictors[..],
                &problem.responses.concat(),
                &problem.precisions.concat(),
            ]
            .concat(),
            "sweep" => time(number(1)?, || {
                forest.sweep(&index, response, precision, &mut rng)
            })?,
            "iterate" => time(number(1)?, || chain.step())?,
            "koop" => time_koop(&mut chain, number(1)?, &mut rng)?,
            "walk" => walk(&mut chain, number(1)?)?,
            "chains" => time_chains(&model, number(1)? as u64, number(2)?, number(3)?)?,
            "limit" => vec![limit::seconds_per_tree(response.len(), number(1)?)],
            "predict" => {
                let (trees, values, mut out) = (
                    forest.trees()?,
                    problem.test_rows(TEST_ROWS),
                    vec![0.0; TEST_ROWS],
                );
                let test = Matrix::by_row(&values, index.grid().predictors())?;
                time(number(1)?, || {
                    predict(kernel, &trees, index.grid(), test, black_box(&mut out))
                })?
            }
            "trace" => {
                let mut trace = Vec::new();
                for _ in 0..number(1)? {
                    forest.sweep(&index, response, precision, &mut rng)?;
                    trace.extend_from_slice(&forest.fit()[..TRACED_ROWS]);
                }
                trace
            }
            _ => return Err(format!("unknown request: {line}").into()),
        };
        println!(
            "{}",
            answer
                .iter()
                .map(f64::to_string)
                .collect::<Vec<_>>()
                .join(" ")
        );
    }
    Ok(())
}
