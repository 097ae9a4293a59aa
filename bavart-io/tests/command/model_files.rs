//! Saved fits: the same results, resumed, interrupted and damaged.

use std::io::Cursor;

use bavart_io::ModelFile;

use crate::shell::{DATA, QUICK, Shell, finish, wait_until};

const MODELS: [&str; 8] = [
    "bavart --sparse",
    "hybrid --student-t",
    "minnesota --constant-variance",
    "tvp",
    "ivar",
    "stvar",
    "tvar --signal GS5",
    "ns-bavart --maturities 12,60,120",
];

#[test]
fn a_saved_fit_gives_the_bytes_of_one_on_the_fly() {
    let shell = Shell::new();
    for model in MODELS {
        let fit = format!("{DATA} {QUICK} --model {model}");
        shell.ok(&format!("fit {fit} -o m"));
        let mut commands = vec![
            "forecast --levels",
            "irf --shock=all --method=koop --simulations=4 --horizon=2",
            "draws",
        ];
        if model.starts_with("hybrid") {
            commands.extend([
                "fevd",
                "importance",
                "volatility",
                "diagnose",
                "nonlinearity",
                "trees",
            ]);
            shell.ok("report m -o a.html");
            shell.ok(&format!("report {fit} -o b.html"));
            assert!(shell.read("a.html") == shell.read("b.html"));
        }
        for command in commands {
            assert_eq!(
                shell.ok(&format!("{command} m")),
                shell.ok(&format!("{command} {fit}")),
                "{model} {command}"
            );
        }
    }
}

#[test]
fn an_extended_fit_is_the_file_of_an_unbroken_one() {
    let shell = Shell::new();
    for model in MODELS {
        let fit = format!("fit {DATA} --trees 10 --burn 5 --thin 2 --chains 2 --model {model}");
        shell.ok(&format!("{fit} --draws 12 -o whole"));
        shell.ok(&format!("{fit} --draws 5 -o parts"));
        shell.ok("fit --resume parts --draws 12");
        assert!(shell.read("parts") == shell.read("whole"), "{model}");
    }
    shell.fails("fit --resume parts --draws 3", 2, &["12 draws"]);
    shell.fails("fit --resume parts --lags 3", 2, &["keeps the settings"]);
    shell.fails("forecast parts --from 2015", 2, &["own data"]);
    shell.fails("forecast parts whole", 2, &["saved model"]);
    shell.ok("forecast parts --trees 10");
}

#[cfg(unix)]
#[test]
fn an_interrupted_or_killed_fit_goes_on_to_the_same_draws() {
    let shell = Shell::new();
    for signal in ["-INT", "-KILL"] {
        // Far too long to finish: it is cut down to what was reached.
        let fit = format!("fit {DATA} --trees 10 --burn 0 --thin 50 --chains 2");
        let mut child = shell.start(&format!("{fit} --draws 1000000 --checkpoint 0 -o cut"));
        wait_until(&mut child, || shell.path("cut").exists());
        let kill = std::process::Command::new("sh")
            .args(["-c", &format!("kill {signal} {}", child.id())])
            .status();
        assert!(kill.unwrap().success());
        let run = finish(child);
        assert!(
            signal == "-KILL" || (run.status.is_none() && run.err.contains("--resume")),
            "{}",
            run.err
        );
        assert!(shell.run("forecast cut").err.contains("unfinished"));
        let draws = ModelFile::open(shell.path("cut"))
            .unwrap()
            .kept()
            .max()
            .unwrap()
            + 2;
        shell.ok(&format!("fit --resume cut --draws {draws}"));
        shell.ok(&format!("{fit} --draws {draws} -o whole"));
        assert!(shell.read("cut") == shell.read("whole"));
        std::fs::remove_file(shell.path("cut")).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let shell = Shell::new();
    shell.ok(&format!("fit {DATA} {QUICK} -o m"));
    let old = shell.read("m");
    // A limit on file size stands in for a full disk: first for the spools, then for the file.
    for blocks in [8, old.len() * 3 / 4 / 512] {
        let line = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" fit {DATA} {QUICK} --seed 2 -o m"
        );
        let run = std::process::Command::new("sh")
            .args(["-c", &line, env!("CARGO_BIN_EXE_bavart")])
            .current_dir(shell.path(""))
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&run.stderr).contains("m cannot be written"));
        assert!(shell.read("m") == old);
        assert_eq!(std::fs::read_dir(shell.path("")).unwrap().count(), 1);
    }
}

#[test]
fn a_bad_destination_is_reported_before_the_fit() {
    let shell = Shell::new();
    shell.write("d.csv", shell.ok(&format!("data {DATA}")));
    let endless = "d.csv --burn 900000000";
    shell.fails(
        &format!("fit {endless} -o missing/m"),
        1,
        &["missing/m", "cannot be written"],
    );
    shell.fails(&format!("report {endless} -o ."), 1, &["cannot be written"]);
    shell.fails(&format!("fit {endless} -o ./d.csv"), 2, &["overwritten"]);
}

#[test]
fn every_truncation_and_every_changed_byte_is_noticed() {
    let shell = Shell::new();
    shell.ok(
        "fit @us_yields --columns GS1 --from 2021 --trees 2 --burn 2 --draws 2 --chains 2 -o m",
    );
    let whole = shell.read("m");
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 0x10;
        assert!(
            ModelFile::from_reader("m", Cursor::new(changed)).is_err(),
            "byte {at}"
        );
        assert!(
            ModelFile::from_reader("m", Cursor::new(whole[..at].to_vec())).is_err(),
            "length {at}"
        );
    }
    shell.write("short", &whole[..whole.len() - 1]);
    shell.fails("forecast short", 1, &["short is truncated"]);
    shell.write("newer", [&whole[..8], &[3], &whole[9..]].concat());
    shell.fails("forecast newer", 1, &["version 3", "newer"]);
    shell.write("bad", [&whole[..40], &[!whole[40]], &whole[41..]].concat());
    shell.fails("forecast bad", 1, &["bad is corrupt", "checksum"]);
}

#[test]
fn a_stored_tree_takes_at_most_32_bytes() {
    let shell = Shell::new();
    for model in ["bavart", "hybrid"] {
        let size = |draws: usize| {
            shell.ok(&format!(
                "fit {DATA} --model {model} --burn 100 --chains 1 --draws {draws} -o m"
            ));
            shell.read("m").len()
        };
        let volatility_paths = 3 * 127 * 8;
        assert!((size(11) - size(1)) / 10 - volatility_paths <= 32 * 3 * 250);
    }
}
