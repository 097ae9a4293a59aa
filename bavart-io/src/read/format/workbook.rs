//! From an Excel or OpenDocument workbook to the grid of one sheet.

use std::collections::HashMap;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsOptions, Xlsb, Xlsx};

use super::choice::require_one_with_data;
use super::package::{Package, damaged};
use super::{binary_marks, ods, xlsx_marks};
use crate::data_error::{DataError, data_error};
use crate::message::option;
use crate::read::grid::{Grid, Kind};
use crate::read::marks::Marks;
use crate::read::options::ReadOptions;
use crate::table::limits;
use crate::text::{listed, quoted};

/// How an .xls file begins.
pub(super) const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_workbook(package: &Package<'_>) -> bool {
    let parts = [
        "xl/workbook.bin",
        "xl/workbook.xml",
        "[Content_Types].xml",
        "META-INF/manifest.xml",
    ];
    parts.iter().any(|part| package.has(part))
}

struct Workbook<'a> {
    bytes: &'a [u8],
    package: Option<Package<'a>>,
    sheets: Sheets<Cursor<&'a [u8]>>,
    /// The marks of an OpenDocument file, by sheet.
    surveyed: HashMap<String, Marks>,
}

impl<'a> Workbook<'a> {
    fn open(bytes: &'a [u8], mut package: Option<Package<'a>>) -> Result<Self, DataError> {
        let (source, mut surveyed) = (Cursor::new(bytes), HashMap::new());
        let sheets = match &mut package {
            None => {
                let mut options = XlsOptions::default();
                options.max_cells = limits::CELLS.most;
                Sheets::Xls(Xls::new_with_options(source, options).map_err(damaged)?)
            }
            Some(package) if package.has("xl/workbook.bin") => {
                Sheets::Xlsb(Xlsb::new(source).map_err(damaged)?)
            }
            Some(package) if package.has("content.xml") => {
                surveyed = ods::survey(package)?;
                Sheets::Ods(Ods::new(source).map_err(damaged)?)
            }
            Some(_) => Sheets::Xlsx(Xlsx::new(source).map_err(damaged)?),
        };
        Ok(Self {
            bytes,
            package,
            sheets,
            surveyed,
        })
    }

    fn marks(&mut self, name: &str) -> Result<Marks, DataError> {
        let all = self.sheets.sheets_metadata();
        let index = all.iter().position(|sheet| sheet.name == name).unwrap_or(0);
        let (mut marks, from_1904) = match (&self.sheets, &mut self.package) {
            (Sheets::Xlsx(book), Some(package)) => {
                (xlsx_marks::read(package, name)?, book.has_1904_epoch())
            }
            (Sheets::Xlsb(book), Some(package)) => {
                (binary_marks::xlsb(package, index)?, book.has_1904_epoch())
            }
            (Sheets::Xls(book), _) => (
                binary_marks::xls(self.bytes, index).unwrap_or_default(),
                book.has_1904_epoch(),
            ),
            _ => (self.surveyed.remove(name).unwrap_or_default(), false),
        };
        marks.from_1904 |= from_1904;
        marks.sort();
        Ok(marks)
    }

    /// The grid of the sheet that is to be read, with its marks and without uncalculated zeros.
    fn mark(&mut self, name: &str, mut grid: Grid) -> Result<Grid, DataError> {
        grid.set_marks(self.marks(name)?);
        Ok(grid)
    }
}

/// Appends a cell, which must come after all earlier ones in reading order.
fn place(
    grid: &mut Grid,
    (row, column): (u32, u32),
    value: &Data,
    options: &ReadOptions,
) -> Result<(), DataError> {
    let (line, column) = (row as usize + 1, column as usize);
    if *value == Data::Empty || !options.includes_line(line) {
        return Ok(());
    }
    let last = grid
        .height()
        .checked_sub(1)
        .map(|row| (grid.line(row, 0), grid.length(row)));
    match last {
        Some(last) if last > (line, column) => return Err(damaged("its cells are out of order")),
        Some((last, _)) if last == line => {}
        Some((last, _)) if last + 1 < line => {
            grid.start_row(line - 1)?;
            grid.start_row(line)?;
        }
        _ => grid.start_row(line)?,
    }
    for _ in grid.length(grid.height() - 1)..column {
        grid.push("", Kind::Empty)?;
    }
    match value {
        Data::DateTime(date) if date.is_datetime() && (1.0..2e5).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            grid.push(&format!("{year:04}-{month:02}-{day:02}"), Kind::Text)
        }
        Data::DateTime(time) => grid.push(&format!("time {}", time.as_f64()), Kind::Text),
        Data::Float(number) if number.is_finite() => grid.push_number(*number, options),
        _ => grid.push_text(&value.to_string(), options),
    }
}

/// Cells are streamed where the format allows, so that a far-off cell allocates nothing.
fn sheet(
    workbook: &mut Workbook<'_>,
    name: &str,
    options: &ReadOptions,
) -> Result<Grid, DataError> {
    let mut grid = Grid::default();
    macro_rules! stream {
        ($workbook:expr) => {{
            let mut cells = $workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                place(
                    &mut grid,
                    cell.get_position(),
                    &cell.get_value().clone().into(),
                    options,
                )?;
            }
        }};
    }
    match &mut workbook.sheets {
        Sheets::Xlsx(workbook) => stream!(workbook),
        Sheets::Xlsb(workbook) => stream!(workbook),
        sheets => {
            let range = sheets.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                place(
                    &mut grid,
                    (top + row as u32, left + column as u32),
                    value,
                    options,
                )?;
            }
        }
    }
    Ok(grid)
}

/// The chosen sheet or else the only visible one that holds data: a sheet with under a tenth of the
/// numbers of the fullest is taken for notes.
fn choose_sheet(mut workbook: Workbook<'_>, options: &ReadOptions) -> Result<Grid, DataError> {
    let mut sheets = workbook.sheets.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    limits::SHEETS.check(sheets.len())?;
    if let Some(wanted) = &options.sheet {
        let named = sheets
            .iter()
            .find(|sheet| sheet.name.trim().eq_ignore_ascii_case(wanted.trim()));
        let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let Some(found) = named.or_else(numbered) else {
            let names = listed(sheets.iter().map(|sheet| quoted(&sheet.name)));
            return Err(data_error!(
                Selection,
                "there is no sheet {}, only {names}",
                quoted(wanted)
            ));
        };
        let grid = sheet(&mut workbook, &found.name, options)?;
        return workbook.mark(&found.name, grid);
    }

    sheets.retain(|sheet| sheet.visible == SheetVisible::Visible);
    let (mut counts, mut most, mut fullest) = (Vec::new(), 0, None);
    let (mut cells, mut size) = (0, 0);
    for name in sheets.iter().map(|sheet| &sheet.name) {
        let grid = sheet(&mut workbook, name, options)?;
        cells += grid.height() * grid.width();
        size += grid.size();
        limits::CELLS.check(cells)?;
        limits::UNPACKED_BYTES.check(size)?;
        let count = grid.numbers();
        counts.push((name, count));
        if count > most || fullest.is_none() {
            (most, fullest) = (count, Some((name, grid)));
        }
    }
    require_one_with_data(&counts, "sheets", "sheet")?;
    match fullest {
        Some((name, grid)) => workbook.mark(name, grid),
        None => Err(data_error!(
            Layout,
            "the workbook has no visible sheet: name one with {sheet}",
            sheet = option("sheet")
        )),
    }
}

/// Reads the workbook in `bytes`, which are also the `package` unless they are an .xls file.
pub(super) fn read<'a>(
    bytes: &'a [u8],
    package: Option<Package<'a>>,
    options: &ReadOptions,
) -> Result<Grid, DataError> {
    // calamine indexes past the end of some damaged records.
    let read = || choose_sheet(Workbook::open(bytes, package)?, options);
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("it is damaged")))
}
