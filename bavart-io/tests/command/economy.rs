//! A simulated economy whose impact matrix has no zeros.

use bavart_core::{Normal, Stream};

use crate::shell::{Run, Shell};

pub const ROWS: usize = 600;
/// The instrument is unknown before this row, 2008-05.
pub const FIRST_KNOWN: usize = 100;
/// In this row, 2020-01, the policy shock is 6.
const EPISODE: usize = 240;
/// The impacts of the policy shock and of two others, on `rate`, `prices` and `output`.
pub const IMPACTS: [[f64; 3]; 3] = [[1.0, -0.5, -2.0], [0.6, 0.8, 3.0], [0.2, -0.7, 4.0]];
pub const FLAT: &str = "--model flat --constant-variance --lags 1 --burn 100 --draws 500";
pub const MODELLED: &str = "--columns rate,prices,output";
pub const POLICY: &str = "--restrict 'policy: rate>0@0:2, prices<0@0:2'";

pub struct Economy {
    pub shell: Shell,
    pub data: Vec<[f64; 3]>,
    pub policy: Vec<f64>,
    pub instrument: Vec<f64>,
}

impl Economy {
    /// Writes `data.csv`, with the instrument `z`, and `noise.csv`, with the useless `w`.
    pub fn new() -> Self {
        let (law, rng) = (Normal::new(0.0, 1.0).unwrap(), &mut Stream::new(17, 0));
        let (mut data, mut policy, mut instrument, mut noise) = (vec![], vec![], vec![], vec![]);
        let mut y = [0.0; 3];
        for t in 0..ROWS {
            let mut shocks = [(); 5].map(|()| law.sample(rng));
            shocks[0] = if t == EPISODE { 6.0 } else { shocks[0] };
            let means = [0.7 * y[0], 0.6 * y[1] - 0.1 * y[0], 0.5 * y[2] - 0.4 * y[0]];
            y = [0, 1, 2]
                .map(|j| means[j] + (0..3).map(|k| IMPACTS[k][j] * shocks[k]).sum::<f64>());
            data.push(y);
            policy.push(shocks[0]);
            instrument.push(f64::from(t % 4 != 0) * (shocks[0] + 0.5 * shocks[3]));
            noise.push(shocks[4]);
        }
        let shell = Shell::new();
        shell.write_series("data.csv", "rate,prices,output,z", ROWS, |t| {
            let z = (t >= FIRST_KNOWN).then(|| instrument[t].to_string());
            let [rate, prices, output] = data[t];
            format!("{rate},{prices},{output},{}", z.unwrap_or_default())
        });
        shell.write_series("noise.csv", "w", ROWS, |t| noise[t].to_string());
        Self {
            shell,
            data,
            policy,
            instrument,
        }
    }

    /// Also writes the flat fit `flat.bavart`.
    pub fn fitted() -> Self {
        let economy = Self::new();
        economy.ok(&format!("fit data.csv {MODELLED} {FLAT} -o flat.bavart"));
        economy
    }

    pub fn run(&self, line: &str) -> Run {
        self.shell.run(line)
    }

    pub fn ok(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, Some(0), "{line}: {}", run.err);
        run
    }
}
