//! Options and a table in, draws out: fitting, keeping, saving and judging them.

mod answer;
mod causes;
mod chains;
mod diagnosis;
mod files;
mod fit;
mod keeping;
mod lengthening;
mod options;
mod pass;
mod position;
pub(crate) mod quantities;
mod run;
mod sampling;
mod specify;
mod verdict;
mod work;

pub use answer::Answer;
pub(crate) use answer::Notices;
pub(crate) use diagnosis::Diagnosis;
pub use fit::Posterior;
pub use options::FitOptions;
pub(crate) use position::Position;
pub use run::{Activity, Keep, Progress, Run};
pub use verdict::Assessment;
pub(crate) use work::Work;
