//! Values with invariants, from JSON, text and bits. What is accepted can be used.

use std::fmt::Debug;

use arbitrary::Arbitrary;
use codecs::Result;
use codecs::arith::Model;
use codecs::arith::model::Static;
use codecs::arith::textbook::{End, Fraction, decode_number};
use codecs::entropy_core::bits::{BitReader, MsbFirst};
use codecs::entropy_core::{BitString, Distribution};
use codecs::prefix_codes::{Code, TableDecoder};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::LIMIT;

#[derive(Arbitrary, Debug)]
pub enum Case<'a> {
    Json(&'a str),
    Counts(Vec<(u8, u64)>),
    Words(Vec<(u8, &'a str)>),
    Probabilities(Vec<f64>),
    Fraction(&'a str),
    Model(&'a [u8]),
}

/// The value that `json` is, which must survive being stored again.
fn read<T: DeserializeOwned + Serialize + PartialEq + Debug>(json: &Value) -> Option<T> {
    let value = T::deserialize(json).ok()?;
    assert_eq!(T::deserialize(json!(value)).unwrap(), value);
    Some(value)
}

fn check_model(model: &Static) {
    for point in [0, model.total() / 2, model.total() - 1] {
        assert!(model.find(point).1.contains(&point));
    }
}

fn check_code(code: &Code<u8>) {
    let message: Vec<u8> = code.iter().map(|(&symbol, _)| symbol).collect();
    assert_eq!(code.decode_bits(&code.encode_bits(&message).unwrap()).unwrap(), message);
    let _ = TableDecoder::<_, MsbFirst>::new(code);
}

fn check_json(json: &Value) {
    read::<BitString>(json);
    read(json).inspect(check_model);
    read(json).inspect(check_code);
    if let Some(source) = read::<Distribution<u8>>(json) {
        assert!(source.entropy().is_finite());
        [Code::huffman, Code::shannon, Code::fano].iter().for_each(|it| check_code(&it(&source)));
        assert!(source.scaled_to(256).ok().is_none_or(|scaled| scaled.total() == 256));
    }
}

impl Case<'_> {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Json(text) => serde_json::from_str(text).iter().for_each(check_json),
            Self::Counts(counts) => {
                check_json(&json!(counts));
                check_json(&counts.iter().map(|pair| pair.1).collect());
            }
            Self::Words(words) => check_json(&json!(words)),
            Self::Probabilities(values) => check_model(&Static::from_probabilities(values)?),
            Self::Fraction(text) => {
                let number: Fraction = text.parse()?;
                assert_eq!(number.to_string().parse::<Fraction>().unwrap(), number);
                let _ = (number.to_decimal(), format!("{number:.5}"));
                decode_number(Static::from_counts([1, 0, 6])?, &number, &End::Length(8))?;
            }
            Self::Model(bits) => {
                check_model(&Static::read(&mut BitReader::endian(bits, MsbFirst), LIMIT)?);
            }
        }
        Ok(())
    }
}
