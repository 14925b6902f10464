//! Where in a text the symbols and the weights are.

use std::cmp::Reverse;

use super::number::is_numeric;
use crate::symbol;

/// Cells to the right of these are not looked at.
const MAX_COLUMNS: usize = 16;

/// In the order in which they are preferred.
const SEPARATORS: [u8; 7] = *b"\t;,=|: ";

#[derive(Clone)]
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub(super) fn has_symbol(&self, column: usize) -> bool {
        symbol::named(self.cell(column)).is_some()
    }

    pub(super) fn has_number(&self, column: usize) -> bool {
        is_numeric(self.cell(column))
    }
}

/// One way to read a text as a table.
pub(super) struct Layout {
    pub(super) separator: u8,
    /// Those that are not empty.
    pub(super) rows: Vec<Row>,
    pub(super) symbol_column: usize,
    pub(super) weight_column: usize,
    /// The rows that have a symbol and a number in those columns.
    fits: usize,
}

impl Layout {
    /// The layout that fits the most rows, if any fits one.
    pub(super) fn of(text: &str, separator: Option<u8>) -> Option<Self> {
        let separators = separator.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
        let used = separators.into_iter().filter(|separator| text.as_bytes().contains(separator));
        let tables: Vec<_> = used.map(|separator| (separator, rows(text, separator))).collect();
        let turned: Vec<_> =
            tables.iter().map(|(separator, rows)| (*separator, turned(rows))).collect();
        // Any two numbers above each other might pass for one digit and its weight.
        let turned =
            turned.into_iter().filter_map(Self::with_best_columns).filter(|it| it.fits > 1);
        let layouts = tables.into_iter().filter_map(Self::with_best_columns).chain(turned);
        layouts.min_by_key(|layout| Reverse(layout.fits))
    }

    fn with_best_columns((separator, rows): (u8, Vec<Row>)) -> Option<Self> {
        let width = rows.iter().map(|row| row.cells.len()).max()?.min(MAX_COLUMNS);
        let columns = |has: fn(&Row, usize) -> bool| -> Vec<Vec<bool>> {
            (0..width).map(|column| rows.iter().map(|row| has(row, column)).collect()).collect()
        };
        let (symbols, numbers) = (columns(Row::has_symbol), columns(Row::has_number));
        let both = |a: &[bool], b: &[bool]| a.iter().zip(b).filter(|&(&a, &b)| a && b).count();
        let pairs = (0..width).flat_map(|left| (0..width).map(move |right| (left, right)));
        let (fits, symbol_column, weight_column) = pairs
            .filter(|(symbol, weight)| symbol != weight)
            .map(|(symbol, weight)| (both(&symbols[symbol], &numbers[weight]), symbol, weight))
            // Digits are the symbols only if nothing else is, since they may number the rows.
            .min_by_key(|&(fits, symbol, weight)| {
                (Reverse(fits), both(&symbols[symbol], &numbers[symbol]) == fits, weight < symbol)
            })?;
        (fits > 0).then_some(Self { separator, rows, symbol_column, weight_column, fits })
    }
}

fn rows(text: &str, separator: u8) -> Vec<Row> {
    // A line at a time, so that a stray quote cannot swallow the rest.
    let mut reader = csv_core::ReaderBuilder::new().delimiter(separator).build();
    let mut rows = Vec::new();
    let mut lines = (1..).zip(text.lines());
    while let Some((line, mut content)) = lines.next() {
        // Spreadsheets write the symbol newline as a line break in quotes.
        let joined;
        if content == "\""
            && let Some((_, rest)) = lines.next()
        {
            joined = format!("\"newline{rest}");
            content = &joined;
        }
        let mut cells = cells(&mut reader, content);
        if separator == b' ' {
            cells.retain(|cell| !cell.is_empty());
        }
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            rows.push(Row { line, cells });
        }
    }
    rows
}

fn cells(reader: &mut csv_core::Reader, line: &str) -> Vec<String> {
    let (mut rest, mut cells) = (line.as_bytes(), Vec::new());
    let (mut buffer, mut len) = (vec![0; line.len() + 1], 0);
    reader.reset();
    loop {
        let (outcome, read, written) = reader.read_field(rest, &mut buffer[len..]);
        (rest, len) = (&rest[read..], len + written);
        match outcome {
            csv_core::ReadFieldResult::InputEmpty => {}
            csv_core::ReadFieldResult::Field { .. } => {
                cells.push(trimmed(&String::from_utf8_lossy(&buffer[..len])));
                len = 0;
            }
            _ => return cells,
        }
    }
}

/// A cell without its padding. One that is all white space holds that as a symbol.
fn trimmed(cell: &str) -> String {
    match cell.trim() {
        "" if cell.chars().count() > 1 => cell.chars().find(|&it| it != ' ').unwrap_or(' ').into(),
        "" => cell.into(),
        trimmed => trimmed.into(),
    }
}

/// The last two rows as columns, for a table that is laid out as on a slide.
fn turned(rows: &[Row]) -> Vec<Row> {
    let [.., symbols, weights] = rows else { return Vec::new() };
    let column = |at| Row {
        line: weights.line,
        cells: vec![symbols.cell(at).into(), weights.cell(at).into()],
    };
    let columns = (0..symbols.cells.len().max(weights.cells.len())).map(column);
    columns.filter(|column| column.cells.iter().any(|cell| !cell.is_empty())).collect()
}
