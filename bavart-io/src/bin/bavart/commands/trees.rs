//! `bavart trees`: the trees of some draws, as JSON.

use std::io::{self, BufWriter, Write};

use bavart_core::{Error, Fitted, Node, Tree};
use bavart_io::Specification;
use serde::Serialize;

use crate::analysis::splits::require_trees;
use crate::failure::Failure;
use crate::output::write_failure;
use crate::posterior::SourceArgs;

/// The room that one tree takes while it waits to be written, in numbers.
const TREE_SIZE: usize = 32;

const EXAMPLES: &str = "\
Examples:
  bavart trees my.bavart > last-draw.json
  bavart trees my.bavart --count 100 > trees.json";

/// Export trees as JSON, with rules and leaves in the data's units
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of draws, spread evenly and ending with the last
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Serialize)]
struct DrawJson<'a> {
    chain: usize,
    iteration: usize,
    equations: Vec<EquationJson<'a>>,
}

#[derive(Serialize)]
struct EquationJson<'a> {
    series: &'a str,
    baseline: f64,
    trees: Vec<NodeJson<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum NodeJson<'a> {
    Leaf {
        value: f64,
    },
    Split {
        predictor: &'a str,
        lag: usize,
        threshold: f64,
        left: Box<Self>,
        right: Box<Self>,
    },
}

fn node<'a>(tree: Tree<'_>, predictors: &[(&'a str, usize)]) -> NodeJson<'a> {
    match tree.root() {
        Node::Leaf(value) => NodeJson::Leaf { value },
        Node::Split {
            predictor,
            threshold,
            left,
            right,
        } => {
            let ((predictor, lag), child) = (predictors[predictor], |tree| {
                Box::new(node(tree, predictors))
            });
            NodeJson::Split {
                predictor,
                lag,
                threshold,
                left: child(left),
                right: child(right),
            }
        }
    }
}

fn equations<'a>(
    fit: &'a Specification,
    fitted: &Fitted<'_>,
) -> Result<Vec<EquationJson<'a>>, Error> {
    let predictors = fit.predictors();
    let equation = |(j, series)| {
        let trees = fitted
            .trees(j)?
            .map(|tree| node(tree, &predictors))
            .collect();
        Ok(EquationJson {
            series,
            baseline: fitted.baseline(j)?,
            trees,
        })
    };
    fit.equations()
        .into_iter()
        .enumerate()
        .map(equation)
        .collect()
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let posterior = args.source.open()?;
    let (fit, count) = (&posterior.fit, posterior.draws().min(args.count as usize));
    require_trees(&posterior)?;
    posterior.require_room(
        count,
        TREE_SIZE * fit.equations().len() * fit.settings().trees.count,
    )?;
    let draws = posterior.map(|at, fitted| {
        let draw = |equations| DrawJson {
            chain: at.chain + 1,
            iteration: at.number + 1,
            equations,
        };
        at.is_among(count)
            .then(|| equations(fit, fitted).map(draw))
            .transpose()
    })?;
    let mut out = BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer(&mut out, &draws.iter().flatten().collect::<Vec<_>>());
    written
        .map_err(io::Error::from)
        .and_then(|()| writeln!(out))
        .and_then(|()| out.flush())
        .map_err(write_failure)
}
