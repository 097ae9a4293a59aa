//! From the bytes of a file to a grid of cells. The contents tell the format, not the name.

mod binary_marks;
mod choice;
mod decode;
mod delimited;
mod detect;
mod foreign;
mod ods;
mod package;
mod stata;
mod workbook;
mod xlsx_marks;

pub(super) use detect::cells;
