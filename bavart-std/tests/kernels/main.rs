//! Every kernel that this CPU can run gives the portable one's bits.

mod chains;
mod masks;
mod prediction;

use std::io::Write;

#[test]
fn the_list_runs_from_the_fastest_kernel_to_the_portable_one() {
    let names: Vec<_> = bavart_std::kernels().map(|k| format!("{k:?}")).collect();
    assert_eq!(names[0], format!("{:?}", bavart_std::fastest_kernel()));
    assert_eq!(names.last().unwrap(), "PortableKernel");
    for name in ["Avx512", "Avx2"] {
        if !names.iter().any(|found| found == name) {
            // The test harness would hide `eprintln!`.
            writeln!(std::io::stderr(), "NOT COMPARED: this CPU lacks {name}").unwrap();
        }
    }
}
