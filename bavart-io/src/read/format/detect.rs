//! Which format some bytes have, and the table inside a compressed file.

use flate2::read::MultiGzDecoder;

use super::choice::require_one_with_data;
use super::package::{Allowance, Package, ZIP};
use super::{decode, delimited, foreign, stata, workbook};
use crate::data_error::{DataError, DataErrorKind, data_error};
use crate::message::option;
use crate::read::grid::Grid;
use crate::read::options::ReadOptions;
use crate::table::{Notes, limits};
use crate::text::{listed, printable, quoted};

const GZIP: &[u8] = b"\x1f\x8b";

pub(in crate::read) fn cells(
    bytes: &[u8],
    options: &ReadOptions,
    notices: &mut Notes,
) -> Result<Grid, DataError> {
    limits::FILE_BYTES.check(bytes.len())?;
    let mut unpacker = Unpacker {
        options,
        allowance: Allowance::default(),
    };
    unpacker.cells(bytes, 0, notices)
}

struct Unpacker<'a> {
    options: &'a ReadOptions,
    allowance: Allowance,
}

impl Unpacker<'_> {
    fn cells(
        &mut self,
        bytes: &[u8],
        depth: usize,
        notices: &mut Notes,
    ) -> Result<Grid, DataError> {
        limits::NESTING.check(depth)?;
        if bytes.starts_with(GZIP) {
            let inner = self
                .allowance
                .unpack(MultiGzDecoder::new(bytes), "gzip file")?;
            self.cells(&inner, depth + 1, notices)
        } else if bytes.starts_with(ZIP) {
            let mut package = Package::open(bytes)?;
            if !workbook::is_workbook(&package) {
                return self.member(&mut package, depth + 1, notices);
            }
            package.check_size(&mut self.allowance)?;
            workbook::read(bytes, Some(package), self.options)
        } else if bytes.starts_with(workbook::COMPOUND_FILE) {
            workbook::read(bytes, None, self.options)
        } else if stata::is_stata(bytes) {
            stata::read(bytes, self.options)
        } else {
            foreign::check(bytes)?;
            let text = decode::decode(bytes, self.options.encoding.as_deref(), notices)?;
            delimited::split(&text, self.options)
        }
    }

    /// The chosen file of an archive, or else the only one that holds data. As with sheets, one with
    /// under a tenth of the numbers of the fullest is taken for notes.
    fn member(
        &mut self,
        package: &mut Package<'_>,
        depth: usize,
        notices: &mut Notes,
    ) -> Result<Grid, DataError> {
        let names = self.candidates(package.files())?;
        let (mut counts, mut fullest, mut failure) = (Vec::new(), None, None);
        for name in &names {
            let bytes = self.allowance.unpack(package.part(name)?, "zip archive")?;
            let mut own = Notes::default();
            match self
                .cells(&bytes, depth, &mut own)
                .map_err(|error| error.in_file(&quoted(name)))
            {
                Ok(grid) => {
                    let count = grid.numbers();
                    if counts.iter().all(|&(_, other)| other < count) {
                        fullest = Some((name, count, grid, own));
                    }
                    counts.push((name, count));
                }
                // A manual or a picture is no table. Any other fault may hide the one that is wanted.
                Err(error) if error.kind() == DataErrorKind::Layout => {
                    failure = failure.or(Some(error))
                }
                Err(error) => return Err(error),
            }
        }
        let Some((name, _, grid, own)) = fullest.filter(|found| found.1 > 0 || failure.is_none())
        else {
            return Err(failure.unwrap_or_else(|| data_error!(Layout, "the zip archive is empty")));
        };
        require_one_with_data(&counts, "files", "member")?;
        if names.len() > 1 {
            let others = listed(
                names
                    .iter()
                    .filter(|&other| other != name)
                    .map(|name| quoted(name)),
            );
            notices.push(format!(
                "read {} and not {others}; {member} chooses",
                quoted(name),
                member = option("member")
            ));
        }
        notices.append(own);
        Ok(grid)
    }

    fn candidates(&self, mut names: Vec<String>) -> Result<Vec<String>, DataError> {
        limits::MEMBERS.check(names.len())?;
        let last = |name: &'_ str| name.rsplit('/').next().unwrap_or_default().to_owned();
        names.retain(|name| !last(name).starts_with('.') && !name.starts_with("__MACOSX/"));
        let Some(wanted) = &self.options.member else {
            return Ok(names);
        };
        let mut found: Vec<String> = names
            .iter()
            .filter(|&name| name == wanted)
            .cloned()
            .collect();
        if found.is_empty() {
            found.extend(
                names
                    .iter()
                    .filter(|name| last(name).eq_ignore_ascii_case(wanted))
                    .cloned(),
            );
        }
        if found.len() == 1 {
            return Ok(found);
        }
        Err(data_error!(
            Selection,
            "the archive has no single file {}, but {}",
            quoted(wanted),
            listed(names.iter().map(|name| format!("\"{}\"", printable(name))))
        ))
    }
}
