//! Fits the posterior for the firmware's flash, and prints what the other targets must print.

use bavart_firmware::{Failure, digests, example};
use bavart_std::kernels;

fn main() -> Result<(), Failure> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut out = String::new();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["kernels"] => out.extend(kernels().map(|kernel| format!("{kernel:?}\n"))),
        ["digests", name] => {
            let kernel = kernels().find(|kernel| format!("{kernel:?}") == name);
            digests::print(kernel.ok_or("this CPU runs no such kernel")?, &mut out)?;
        }
        ["fit"] => {
            let forecast = example::fit_and_forecast(&example::model()?)?;
            example::print("fitted", &forecast, &mut out)?;
        }
        #[cfg(feature = "serde")]
        ["posterior", path] => {
            use bavart_firmware::posterior;
            let model = example::model()?.with_kernel(bavart_std::fastest_kernel());
            let bytes = posterior::fit(&model)?;
            std::fs::write(path, &bytes)?;
            example::print("stored", &posterior::forecast(&model, &bytes)?, &mut out)?;
        }
        _ => return Err("usage: desktop kernels, digests KERNEL, fit, or posterior FILE".into()),
    }
    print!("{out}");
    Ok(())
}
