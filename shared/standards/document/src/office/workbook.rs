//! Excel workbooks: each sheet is a heading and a table.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Reader, Xlsx};

use crate::builder::Builder;
use crate::{Unreadable, damaged};

/// calamine panics on a cell that refers to a string which is not there.
pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<(), Unreadable> {
    catch_unwind(AssertUnwindSafe(|| read_sheets(bytes, builder))).map_err(damaged)?
}

fn read_sheets(bytes: &[u8], builder: &mut Builder) -> Result<(), Unreadable> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    for name in workbook.sheet_names() {
        // A sheet may be a chart, which has no cells.
        let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
        builder.push_heading(&name);
        builder.start_table();
        let (mut row, mut column) = (0, 0);
        while !builder.is_full()
            && let Some(cell) = cells.next_cell().map_err(damaged)?
        {
            let (its_row, its_column) = cell.get_position();
            if its_row != row {
                builder.end_row();
                (row, column) = (its_row, 0);
            }
            builder.skip_cells(its_column.saturating_sub(column) as usize);
            builder.push(&shown(cell.get_value().clone().into()));
            builder.end_cell();
            column = its_column.saturating_add(1);
        }
        builder.end_table();
    }
    Ok(())
}

fn shown(value: Data) -> String {
    match value {
        Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (_, _, _, hour, minute, ..) if moment.as_f64() < 1.0 => {
                format!("{hour:02}:{minute:02}")
            }
            (year, month, day, 0, 0, ..) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, ..) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
            }
        },
        // Excel shows 15 digits, which hides the errors of binary fractions.
        Data::Float(number) => format!("{number:.14e}").parse().unwrap_or(number).to_string(),
        other => other.to_string(),
    }
}
