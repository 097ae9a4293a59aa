//! A backtest's finished origins, one file each.

use std::fs;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};

use bavart_core::OriginScores;
use serde::Serialize;

use super::atomic::Destination;
use super::error::{StoreError, StoreErrorKind};
use super::record::{self, Record};

const PLAN: &str = "plan";

/// A directory that is tied to one backtest. Several processes may share it.
#[derive(Clone, Debug)]
pub struct WorkDirectory {
    path: PathBuf,
    /// The plan's checksum, which every result repeats, so that a stray file is not believed.
    mark: u32,
}

impl WorkDirectory {
    /// Opens the directory, and makes it if need be. `plan` is everything that determines the
    /// results; a directory made for another plan is refused.
    pub fn create(path: &Path, plan: &impl Serialize) -> Result<Self, StoreError> {
        fs::create_dir_all(path).map_err(|error| StoreErrorKind::Write(error).at(path))?;
        Destination::new(path.join(PLAN))?.write_once(|mut out| write_plan(&mut out, plan))?;
        Self::open(path, plan)
    }

    /// Opens a directory that exists and was made for `plan`.
    pub fn open(path: &Path, plan: &impl Serialize) -> Result<Self, StoreError> {
        let mut expected = Vec::new();
        let found = write_plan(&mut expected, plan).and_then(|()| fs::read(path.join(PLAN)));
        if found.map_err(|error| StoreErrorKind::Read(error).at(&path.join(PLAN)))? != expected {
            return Err(StoreErrorKind::OtherWork.at(path));
        }
        Ok(Self {
            path: path.to_owned(),
            mark: crc32fast::hash(&expected[..expected.len() - 4]),
        })
    }

    /// The saved results of the plan's model number `model`, if they are there and undamaged.
    pub fn load(&self, model: usize, origin: usize) -> Result<Option<OriginScores>, StoreError> {
        let path = self.file(model, origin);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|error| StoreErrorKind::Read(error).at(&path))?,
        };
        let saved = Record::read(&mut Cursor::new(&bytes), 0, bytes.len() as u64)
            .and_then(|record| record.decode());
        Ok(saved
            .ok()
            .and_then(|(mark, number, scores): (u32, usize, OriginScores)| {
                ((mark, number, scores.origin) == (self.mark, model, origin)).then_some(scores)
            }))
    }

    /// Saves one origin's results, atomically.
    pub fn save(&self, model: usize, scores: &OriginScores) -> Result<(), StoreError> {
        Destination::new(self.file(model, scores.origin))?
            .write(|mut out| record::write(&mut out, &(self.mark, model, scores)))
    }

    fn file(&self, model: usize, origin: usize) -> PathBuf {
        self.path.join(format!("model{model}-row{origin}"))
    }
}

fn write_plan(out: &mut impl io::Write, plan: &impl Serialize) -> io::Result<()> {
    record::write(out, &(env!("CARGO_PKG_VERSION"), plan))
}
