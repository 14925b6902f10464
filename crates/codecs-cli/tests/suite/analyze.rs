//! `analyze`. Nothing here depends on which codecs there are.

use codecs::registry;
use serde_json::Value;

use crate::pictures::texts;
use crate::sandbox::{Sandbox, success};

/// Each of four bytes is as likely as the others, and certain after the one before.
fn cycle() -> Vec<u8> {
    b"abcd".repeat(1001)
}

#[test]
fn each_codec_has_a_row_with_its_true_size_or_its_refusal() {
    let sandbox = Sandbox::empty();
    sandbox.write("data", &cycle());
    let json = sandbox.json("analyze data --svg plot.svg");
    let rows = json["rows"].as_array().unwrap();
    let labels = texts(&String::from_utf8(sandbox.read("plot.svg")).unwrap());
    assert_eq!(rows.len(), registry::all().count());
    for entry in registry::all() {
        let row = rows.iter().find(|row| row["codec"] == entry.name()).unwrap();
        let size = entry.codec().encode(&cycle()).ok().map(|coded| coded.len() as u64);
        assert_eq!(
            (row["size"].as_u64(), &row["verified"]),
            (size, &size.is_some().into()),
            "{row}"
        );
        assert_eq!(row["error"].is_null(), size.is_some(), "{row}");
        let is_drawn = labels.iter().any(|label| label.split(' ').next() == Some(entry.name()));
        assert_eq!(is_drawn, size.is_some(), "{row}");
    }

    let named = |key: &str| rows.iter().find(|row| row["codec"] == json[key]).unwrap();
    let time = |row: &Value| {
        Some(
            1.0 / row["encode_bytes_per_second"].as_f64()?
                + 1.0 / row["decode_bytes_per_second"].as_f64()?,
        )
    };
    assert_eq!(
        named("smallest")["size"].as_u64(),
        rows.iter().filter_map(|row| row["size"].as_u64()).min()
    );
    assert!(
        rows.iter()
            .filter_map(time)
            .all(|other| time(named("fastest")).unwrap() <= other * 1.000_001)
    );
}

#[test]
fn the_text_starts_with_the_entropy_and_ends_with_commands_that_work() {
    let sandbox = Sandbox::empty();
    sandbox.write("data", &cycle());
    let text = sandbox.prints("analyze data");
    insta::assert_snapshot!(text.split("\nCodec ").next().unwrap());
    let advice = &text[text.find("\nSmallest: ").unwrap()..];
    assert!(advice.contains("\nFastest: "), "{advice}");
    let commands = advice.lines().filter_map(|line| line.strip_prefix("    codecs "));
    assert!(commands.map(|command| sandbox.succeeds(&format!("{command} -f"))).count() >= 2);
}

#[test]
fn it_takes_a_pipe_even_an_empty_one() {
    let text =
        |input: &[u8]| String::from_utf8(success(Sandbox::empty().pipe("analyze", input))).unwrap();
    assert!(text(b"x").starts_with("standard input: 1 byte\n"));
    assert!(text(b"").contains("It is empty") && !text(b"").contains("NaN"));
    assert!(Sandbox::empty().json("analyze")["smallest"].is_null());
    Sandbox::empty().fails("analyze missing", "missing");
}
