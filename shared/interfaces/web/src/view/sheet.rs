//! Cells of the CSV files that the pages give.

/// An apostrophe stops a spreadsheet from taking the cell for a formula.
pub(crate) fn as_text(cell: String) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}") } else { cell }
}
