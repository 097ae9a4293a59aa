//! Runs command lines, and compares what they give with the files in `pins/`.
//!
//! Each group of lines has two files. `GROUP.values` holds the exit status and a CRC-32 of each
//! column of results; later columns may follow the pinned ones. `GROUP.wording` holds the messages,
//! and a CRC-32 of what is laid out for the eye.
//!
//! `BAVART_PIN=1` rewrites all of them but `saved.values`, and `BAVART_PIN=correction` that too.
//! `BAVART_BINARY` names another build of the command to run.

use std::collections::BTreeMap;
use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Map, Value};

/// Inputs that the lines may name, beside the model files.
const INPUTS: [(&str, &str); 2] = [
    (
        "future.csv",
        "date,TB3MS\n2022-10,3.7\n2022-11,4.1\n2022-12,4.2\n",
    ),
    (
        "gap.csv",
        "date;a;b\n31.01.2020;1,5;2\n29.02.2020;;3\n31.03.2020;2,5;-1\n",
    ),
];

/// The lines of text that are pinned under each command line.
type Pins = Vec<(String, Vec<String>)>;

/// Runs the lines in order, in one directory.
pub fn check(group: &str, lines: &[String]) {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let directory = tempfile::tempdir().unwrap();
    let models = files(&crate::fixtures::directory());
    let inputs = INPUTS.map(|(name, text)| (name.to_owned(), text.into()));
    for (name, bytes) in models.into_iter().chain(inputs) {
        fs::write(directory.path().join(name), bytes).unwrap();
    }
    let (mut values, mut wording) = (Pins::new(), Pins::new());
    for line in lines {
        let (numbers, words) = run(line, directory.path());
        values.push((line.clone(), vec![numbers.join(" ")]));
        wording.push((line.clone(), words));
    }
    wording.retain(|(_, words)| !words.is_empty());
    let pins = tests.join("release/pins");
    let mut faults = compare(&pins, &format!("{group}.values"), &values);
    faults.extend(compare(&pins, &format!("{group}.wording"), &wording));
    assert!(
        faults.is_empty(),
        "{}\nSee \"The release\" in docs/testing.md.",
        faults.join("\n")
    );
}

/// The values and the wording that a line gives.
fn run(line: &str, directory: &Path) -> (Vec<String>, Vec<String>) {
    let binary = env::var_os("BAVART_BINARY").unwrap_or(env!("CARGO_BIN_EXE_bavart").into());
    let before = files(directory);
    let output = Command::new(binary)
        .args(line.split_whitespace())
        .current_dir(directory)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let mut values = vec![format!("exit={}", output.status.code().unwrap())];
    let messages = String::from_utf8(output.stderr).unwrap();
    let mut wording: Vec<String> = messages.lines().map(|l| l.trim_end().into()).collect();
    wording.retain(|line| !line.is_empty());
    if line.contains("--format table") {
        wording.push(digest("table", &output.stdout));
    } else if line.starts_with("trees") && output.status.success() {
        values.push(digest("trees", &output.stdout));
    } else if line.contains("--format json") {
        values.extend(json_columns(&output.stdout));
    } else {
        values.extend(csv_columns(&output.stdout));
    }
    for (name, bytes) in files(directory) {
        match name.rsplit('.').next() {
            _ if before.get(&name) == Some(&bytes) => {}
            Some("csv") => values.extend(csv_columns(&bytes)),
            _ => wording.push(digest(&name, &bytes)),
        }
    }
    (values, wording)
}

fn digest(name: &str, bytes: &[u8]) -> String {
    format!("{name}={:08x}", crc32fast::hash(bytes))
}

fn csv_columns(bytes: &[u8]) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(bytes);
    let headings = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    let column = |(j, heading)| {
        let cells: Vec<&str> = rows.iter().map(|row| &row[j]).collect();
        digest(heading, cells.join("\n").as_bytes())
    };
    headings.iter().enumerate().map(column).collect()
}

/// The fields of an array of objects, in the order in which they are written.
fn json_columns(bytes: &[u8]) -> Vec<String> {
    let rows: Vec<Map<String, Value>> = serde_json::from_slice(bytes).unwrap();
    let text = String::from_utf8_lossy(bytes);
    let mut keys: Vec<&String> = rows[0].keys().collect();
    keys.sort_by_key(|key| text.find(&format!("\"{key}\":")));
    let column = |key: &String| {
        let cells: Vec<&Value> = rows.iter().map(|row| &row[key]).collect();
        digest(key, &serde_json::to_vec(&cells).unwrap())
    };
    keys.into_iter().map(column).collect()
}

/// Every file under a directory, by its path from there.
fn files(directory: &Path) -> BTreeMap<String, Vec<u8>> {
    let (mut found, mut pending) = (BTreeMap::new(), vec![PathBuf::from(directory)]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|e| e.unwrap().path()));
        } else {
            let name = path.strip_prefix(directory).unwrap().to_str().unwrap();
            found.insert(name.replace('\\', "/"), fs::read(&path).unwrap());
        }
    }
    found
}

/// How `found` departs from the file, unless that is to be rewritten.
fn compare(pins: &Path, name: &str, found: &Pins) -> Vec<String> {
    let rewrite = env::var("BAVART_PIN").unwrap_or_default();
    if rewrite == "correction" || (rewrite == "1" && name != "saved.values") {
        let entry = |(line, pins): &(String, Vec<_>)| format!("$ {line}\n{}\n", pins.join("\n"));
        fs::write(pins.join(name), found.iter().map(entry).collect::<String>()).unwrap();
        return Vec::new();
    }
    let text = format!("\n{}", fs::read_to_string(pins.join(name)).unwrap());
    let entries = text.trim_end().split("\n$ ").skip(1);
    let mut pinned: BTreeMap<_, _> = entries.filter_map(|e| e.split_once('\n')).collect();
    let mut faults = Vec::new();
    for (line, pins) in found {
        let (old, new) = (pinned.remove(line.as_str()), pins.join("\n"));
        let is_extended = |old: &str| old.contains(' ') && new.starts_with(&format!("{old} "));
        if !old.is_some_and(|old| old == new || (name.ends_with("values") && is_extended(old))) {
            let old = old.unwrap_or("");
            faults.push(format!("{name}: {line}\n  was {old}\n  now {new}"));
        }
    }
    let lost = |(line, old)| format!("{name}: {line}\n  was {old}\n  now nothing");
    faults.extend(pinned.into_iter().map(lost));
    faults
}
