//! Reading a table.

use super::boundary::{Fallible, call};
use super::library::tbf_status;
use super::pointers::{Out, into_handle, reference, terminated, text};
use crate::error::invalid;
use crate::{Table, memory};
use std::ffi::c_char;

/// Rows of numbers and texts under named columns. It is immutable and outlives its problem. Later
/// versions may add columns, at the end.
pub struct tbf_table {
    table: Table,
    /// The names of the columns, then every cell. Each text ends in NUL, and a number is empty.
    texts: Vec<Vec<u8>>,
}

impl tbf_table {
    pub(super) fn new(table: Table) -> Fallible<*mut Self> {
        let names = table.columns().iter().map(|&name| Some(name));
        let mut texts = Vec::new();
        for text in names.chain(table.rows().flatten().map(|cell| cell.text())) {
            memory::push(&mut texts, text.map(terminated).transpose()?.unwrap_or_default())?;
        }
        into_handle(Self { table, texts })
    }
}

/// Gives the number of rows and of columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_table_size(
    t: *const tbf_table,
    rows: *mut usize,
    columns: *mut usize,
) -> tbf_status {
    call(|| {
        let (rows, columns) = (Out::new(rows, "rows")?, Out::new(columns, "columns")?);
        let table = &reference(t, "t")?.table;
        rows.set(table.rows().len())?;
        columns.set(table.columns().len())
    })
}

/// Gives a column's name, and 1 if it holds text or 0 if it holds numbers. The table owns the name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_table_column(
    t: *const tbf_table,
    column: usize,
    name: *mut *const c_char,
    is_text: *mut i32,
) -> tbf_status {
    call(|| {
        let (name, is_text) = (Out::new(name, "name")?, Out::new(is_text, "is_text")?);
        let tbf_table { table, texts } = reference(t, "t")?;
        if column >= table.columns().len() {
            return Err(invalid(format!("there is no column {column}")).into());
        }
        name.set(texts[column].as_ptr().cast())?;
        is_text.set(i32::from(table.is_text(column)))
    })
}

/// Gives the number in a row and in the column of this name. NaN stands for a figure that the row
/// does not have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_table_number(
    t: *const tbf_table,
    row: usize,
    column: *const c_char,
    out: *mut f64,
) -> tbf_status {
    call(|| {
        let out = Out::new(out, "out")?;
        let cell = reference(t, "t")?.table.cell(row, text(column, "column")?)?;
        out.set(cell.number().ok_or_else(|| invalid("the column holds text".into()))?)
    })
}

/// Gives the text in a row and in the column of this name. The table owns the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_table_text(
    t: *const tbf_table,
    row: usize,
    column: *const c_char,
    out: *mut *const c_char,
) -> tbf_status {
    call(|| {
        let (out, column) = (Out::new(out, "out")?, text(column, "column")?);
        let tbf_table { table, texts } = reference(t, "t")?;
        table
            .cell(row, column)?
            .text()
            .ok_or_else(|| invalid("the column holds numbers".into()))?;
        out.set(texts[(1 + row) * table.columns().len() + table.place(column)?].as_ptr().cast())
    })
}

/// Frees a table. NULL is a no-op.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_table_free(t: *mut tbf_table) {
    if reference(t, "t").is_ok() {
        drop(Box::from_raw(t));
    }
}
