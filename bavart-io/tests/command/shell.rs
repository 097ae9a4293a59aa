//! Runs the command in a directory of its own.

use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

/// Three series of changes, and chains short enough for a test.
pub const DATA: &str = "@us_yields --columns GS1,GS5,GS10 --transform diff --from 2012";
pub const QUICK: &str = "--trees 10 --burn 20 --draws 20 --chains 2";

pub struct Shell(tempfile::TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Shell {
    pub fn new() -> Self {
        #[cfg(unix)]
        stop_ignoring_signals();
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Monthly rows from 2000-01 on.
    pub fn write_series(
        &self,
        name: &str,
        header: &str,
        rows: usize,
        row: impl Fn(usize) -> String,
    ) {
        let lines = (0..rows).map(|t| format!("{}-{:02},{}\n", 2000 + t / 12, t % 12 + 1, row(t)));
        self.write(
            name,
            format!("date,{header}\n{}", lines.collect::<String>()),
        );
    }

    /// What stands in single quotes is one argument.
    pub fn start(&self, line: &str) -> Child {
        let words = line
            .split('\'')
            .enumerate()
            .flat_map(|(i, part)| match i % 2 {
                0 => part.split_whitespace().collect(),
                _ => vec![part],
            });
        let mut command = Command::new(env!("CARGO_BIN_EXE_bavart"));
        command.args(words).current_dir(&self.0);
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub fn run(&self, line: &str) -> Run {
        finish(self.start(line))
    }

    pub fn ok(&self, line: &str) -> String {
        let run = self.run(line);
        assert_eq!(run.status, Some(0), "{line}: {}", run.err);
        run.out
    }

    pub fn fails(&self, line: &str, status: i32, words: &[&str]) {
        let run = self.run(line);
        assert_eq!(run.status, Some(status), "{line}: {}", run.err);
        assert!(
            words.iter().all(|word| run.err.contains(word)),
            "{line}: {}",
            run.err
        );
        assert_eq!(run.out, "", "{line}");
    }
}

/// Tests that run in the background or under `nohup` would hand an ignored signal on to the
/// command, which honours that. A signal that has a handler starts at its default there.
#[cfg(unix)]
fn stop_ignoring_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT};
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        for signal in [SIGHUP, SIGINT] {
            let always = std::sync::Arc::new(true.into());
            signal_hook::flag::register_conditional_default(signal, always).unwrap();
        }
    });
}

pub fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Waits until a running command has brought `condition` about.
pub fn wait_until(child: &mut Child, condition: impl Fn() -> bool) {
    while !condition() {
        assert!(
            child.try_wait().unwrap().is_none() || condition(),
            "the command ended first"
        );
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}

/// The numbers in one column of the rows that start with `prefix`.
pub fn column(csv: &str, prefix: &str, name: &str) -> Vec<f64> {
    let position = csv
        .lines()
        .next()
        .unwrap()
        .split(',')
        .position(|heading| heading == name)
        .unwrap();
    let rows = csv.lines().skip(1).filter(|line| line.starts_with(prefix));
    let values: Vec<f64> = rows
        .map(|line| line.split(',').nth(position).unwrap().parse().unwrap())
        .collect();
    assert!(!values.is_empty(), "no row starts with {prefix}");
    values
}

/// Irregular but reproducible numbers between -1 and 1.
pub fn noise(t: usize, series: usize) -> f64 {
    ((t * t + 31 * series * t + series) as f64 * 12.9898).sin()
}
