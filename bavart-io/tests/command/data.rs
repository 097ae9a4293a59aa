//! `bavart data`, run as a user runs it.

use std::io::Write;
use std::process::{Child, Command, Stdio};

fn start(arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bavart"));
    command.arg("data").args(arguments.split(' '));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn finish(mut child: Child, input: &str) -> (i32, String, String) {
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

#[test]
fn standard_input_joins_the_bundled_data() {
    let child = start("us_yields - --columns GS10,x --from 1953-04 --to 1953-05");
    let expected = "date,GS10,x\n1953-04,2.83,\n1953-05,3.05,1.5\n";
    assert_eq!(
        finish(child, "d;x\nMai 1953;1,5\n"),
        (0, expected.into(), String::new())
    );
}

#[test]
fn notices_go_to_standard_error() {
    let (status, out, err) = finish(start("- --format json"), "x\n1.5\n");
    assert_eq!(
        (status, out.as_str()),
        (0, "[\n  {\"date\": \"1\", \"x\": 1.5}\n]\n")
    );
    assert!(err.starts_with("note: standard input: found no dates") && err.lines().count() == 1);
}

#[test]
fn bad_data_and_bad_usage_have_their_own_status() {
    for (arguments, expected, part) in [
        ("no-such-file.csv", 1, "no-such-file.csv: "),
        ("@us_micro", 1, "@us_macro, @us_yields"),
        ("@us_macro --columns GDP", 1, "no series \"GDP\""),
        (
            "@us_macro --transform cube",
            2,
            "\"cube\" is not a transform",
        ),
        ("@us_macro --from soon", 2, "\"soon\" is not a date"),
        ("@us_macro --aggregate mean", 2, "--frequency"),
        ("- -", 2, "only once"),
    ] {
        let (status, out, err) = finish(start(arguments), "");
        assert_eq!((status, out.as_str()), (expected, ""), "{arguments}");
        assert!(err.starts_with("error: ") && err.contains(part), "{err}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let rows: String = (1200..2400)
        .map(|year| format!("{year},0.123456789012\n"))
        .collect();
    for format in ["csv", "table", "json"] {
        let mut child = start(&format!("- --format {format}"));
        drop(child.stdout.take());
        assert_eq!(
            finish(child, &format!("year,x\n{rows}")),
            (0, String::new(), String::new())
        );
    }
}

#[test]
fn the_help_names_every_bundled_file() {
    let shell = crate::shell::Shell::new();
    for command in ["data", "fit", "forecast", "backtest"] {
        let help = shell.ok(&format!("{command} --help"));
        let (flags, _examples) = help.split_once("Examples:").unwrap();
        for name in ["@us_macro", "@us_yields", "@us_gdp"] {
            assert!(flags.contains(name), "{command} {name}");
        }
    }
}
