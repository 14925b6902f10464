//! `info`: a table, or JSON, of what the headers say.

use codecs::entropy_core::measure::ratio;
use codecs::frame::Summary;
use comfy_table::{CellAlignment, Table, presets};
use serde::Serialize;

use crate::arguments::Info;
use crate::format::Format;
use crate::input::Input;
use crate::{for_each_file, print, went_well};

#[derive(Serialize)]
struct Row {
    file: String,
    #[serde(flatten)]
    summary: Summary,
    ratio: f64,
}

pub(crate) fn show(arguments: &Info) -> bool {
    let mut rows = Vec::new();
    let all_were_read = for_each_file(&arguments.paths, |path| {
        let mut input = Input::open(path)?;
        Format::of_data(&mut input)?.require_frame(&input.name, "info")?;
        input.show_progress();
        let summary = Summary::of(&mut input).map_err(|error| input.name.failed(error))?;
        let file = if arguments.json { path.to_string_lossy().into_owned() } else { input.name.0 };
        rows.push(Row {
            file,
            ratio: ratio(summary.original_bytes, summary.compressed_bytes),
            summary,
        });
        Ok(())
    });
    let printed = match &rows[..] {
        rows if arguments.json => {
            print(&serde_json::to_string_pretty(rows).expect("rows are plain data"))
        }
        [] => Ok(()),
        rows => print(&table(rows).trim_fmt()),
    };
    went_well(printed) && all_were_read
}

fn table(rows: &[Row]) -> Table {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING);
    table.set_header(["Frames", "Blocks", "Compressed", "Original", "Ratio", "Method", "File"]);
    for Row { file, summary, ratio } in rows {
        let stored = (summary.stored_blocks > 0 || summary.blocks == 0).then_some("stored");
        let methods: Vec<_> =
            summary.methods.iter().map(|method| method.name()).chain(stored).collect();
        let numbers =
            [summary.frames, summary.blocks, summary.compressed_bytes, summary.original_bytes];
        let rest = [format!("{ratio:.3}"), methods.join("+"), file.clone()];
        table.add_row(numbers.iter().map(u64::to_string).chain(rest));
    }
    table
        .column_iter_mut()
        .take(5)
        .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    table
}
