//! Huffman's code, kept up to date after each symbol.

use std::collections::BTreeSet;

use anyhow::Result;
use codecs::entropy_core::Distribution;
use codecs::prefix_codes::AdaptiveHuffman;
use serde_json::json;

use super::bits::{self, Spelt};
use super::{Job, Report, draw};
use crate::symbol::visible;
use crate::table::Column::{Left, Right};

pub(super) fn explain(job: &Job, report: &mut Report) -> Result<()> {
    match bits::spells_bytes(job, job.text.as_deref().unwrap_or_default()) {
        true => spelling::<u8>(job, report),
        false => spelling::<char>(job, report),
    }
}

fn spelling<S: Spelt>(job: &Job, report: &mut Report) -> Result<()> {
    let codec = AdaptiveHuffman::new();
    let code = job.code(|text| bits::encode(&codec, &S::spell(text)?))?;
    let spelt: Vec<S> = bits::decode(&codec, &code, job)?;
    let message = S::unspell(&spelt);
    let (words, last_code) = codec.trace(&message)?;

    let (mut seen, mut steps) = (BTreeSet::new(), Vec::new());
    for (symbol, word) in spelt.into_iter().zip(words) {
        let spelling =
            seen.insert(symbol).then(|| bits::record(|writer| symbol.write_plain(writer)));
        steps.push((symbol.into(), word, spelling.transpose()?));
    }
    let rows = (1u32..).zip(&steps).map(|(number, (symbol, word, spelling))| {
        let kind = if spelling.is_some() { "escape" } else { "known" };
        let spelling = spelling.as_ref().map(ToString::to_string).unwrap_or_default();
        [number.to_string(), visible(*symbol), kind.into(), word.to_string(), spelling]
    });
    if job.is_decoding() {
        report.table(
            "Follow the bits to a leaf, read a new symbol after the escape, and update the tree",
            [Right("Step"), Left("Bits"), Left("Leaf"), Left("Spelt out"), Left("Symbol")],
            rows.map(|[step, symbol, leaf, word, spelling]| [step, word, leaf, spelling, symbol]),
        );
    } else {
        report.table(
            "Write the symbol's word, or the escape's and then the symbol, and update the tree (FGK)",
            [Right("Step"), Left("Symbol"), Left("Leaf"), Left("Word"), Left("Spelt out")],
            rows,
        );
    }
    let step = |(symbol, word, spelling): &(char, _, _)| json!({ "symbol": symbol, "word": word, "spelling": spelling });
    report.record_all("steps", steps.iter().map(step));

    let counts = Distribution::of(message.iter().copied())?;
    let count = |leaf: &Option<char>| {
        leaf.and_then(|it| counts.index_of(&it)).map_or(0, |at| counts.weights()[at])
    };
    let label = |leaf: &Option<char>| leaf.map_or("escape".into(), visible);
    let title = "The adaptive Huffman code after the last symbol";
    report.table(
        title,
        [Left("Symbol"), Right("Count"), Left("Word")],
        last_code
            .iter()
            .map(|(leaf, word)| [label(leaf), count(leaf).to_string(), word.to_string()]),
    );
    report.record("words", &last_code);
    report.outcome(&message, &code)?;
    let weigh =
        |leaves: &[&Option<char>]| leaves.iter().copied().map(count).sum::<u64>().to_string();
    report.draw(|| draw::tree(title, &last_code, label, Some(&weigh)))
}
