use std::fmt::Debug;

use arith::bits::{BitReader, BitWrite, BitWriter, MsbFirst};
use arith::model::{Adaptive, Ageing, Bytes, Contexts, Labelled, Shaped, Static};
use arith::{ErrorKind, Limit, Model};
use proptest::prelude::*;

use crate::{counted, drawn, information};

/// The spans' lengths, once it is checked that they tile the total and `find` agrees.
fn weights<M: Model<Symbol: PartialEq + Debug>>(
    model: &M,
    alphabet: impl Iterator<Item = M::Symbol>,
) -> Vec<u64> {
    let mut weights = Vec::new();
    for symbol in alphabet {
        let span = model.span(&symbol);
        weights.push(span.end - span.start);
        for point in span.clone().take(1).chain(span.clone().next_back()) {
            let found = model.find(point);
            assert_eq!((&found.0, &found.1), (&symbol, &span));
        }
    }
    assert_eq!(weights.iter().sum::<u64>(), model.total());
    assert!(model.total() <= model.max_total());
    weights
}

fn stored(model: &Static) -> Vec<u8> {
    let mut writer = BitWriter::endian(Vec::new(), MsbFirst);
    model.write(&mut writer).unwrap();
    writer.byte_align().unwrap();
    writer.into_writer()
}

fn loaded(bytes: &[u8], limit: Limit) -> Result<Static, ErrorKind> {
    Static::read(&mut BitReader::endian(bytes, MsbFirst), limit).map_err(|error| error.kind())
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn both_trees_keep_the_counts_of_a_plain_list(
        symbols in 1..20usize,
        spare in 0..60u64,
        picks in prop::collection::vec((0..20usize, 0..20usize), 0..200),
    ) {
        let limit = 2 * symbols as u64 + spare;
        let (mut tree, mut shaped) = (Adaptive::new(symbols)?.with_max_total(limit)?, Shaped::new(symbols)?.with_max_total(limit)?);
        let mut counts = vec![1u64; symbols];
        for symbol in picks.into_iter().map(|(a, b)| a.min(b) % symbols) {
            if counts.iter().sum::<u64>() == limit {
                counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
            }
            counts[symbol] += 1;
            tree.update(&symbol);
            shaped.update(&symbol);
            prop_assert_eq!([&weights(&tree, 0..symbols), &weights(&shaped, 0..symbols)], [&counts; 2]);
        }
        prop_assert!(tree.span(&symbols).is_empty() && shaped.span(&usize::MAX).is_empty());
    }

    #[test]
    fn ageing_stays_within_one_of_the_formula(
        message in prop::collection::vec(0..5usize, 0..200),
        rate in 1..100u32,
        total_bits in 4..=31u32,
    ) {
        let mut model = Ageing::new(5, 4, total_bits)?.with_rate(rate, 100)?;
        for block in message.chunks_exact(16 - 5) {
            let before = weights(&model, 0..5);
            block.iter().for_each(|symbol| model.update(symbol));
            for (symbol, after) in weights(&model, 0..5).into_iter().enumerate() {
                let count = 1 + block.iter().filter(|&&seen| seen == symbol).count() as u64;
                let exact = u64::from(100 - rate) * before[symbol] + u64::from(rate) * (count << (total_bits - 4));
                prop_assert!(after >= 1 && (100 * after).abs_diff(exact) < 100);
            }
            prop_assert_eq!(model.total(), 1 << total_bits);
        }
    }

    #[test]
    fn the_byte_model_gives_every_byte_room(runs in prop::collection::vec((any::<u8>(), 1..9000usize), 0..8)) {
        let mut model = Bytes::new();
        for (byte, len) in runs {
            (0..len).for_each(|_| model.update(&byte));
            prop_assert!(weights(&model, 0..=255).iter().all(|&weight| weight > 0));
        }
    }

    #[test]
    fn a_static_model_is_stored_and_read_back(counts in prop::collection::vec(prop_oneof![Just(0), 0..5000u64], 0..40)) {
        let counts = [counts, vec![3, 0]].concat();
        let (model, limit) = (counted(&counts), Limit::from(counts.len()));
        prop_assert_eq!(&weights(&model, 0..counts.len()), &counts);
        let bytes = stored(&model);
        prop_assert_eq!(loaded(&bytes, limit), Ok(model));
        prop_assert_eq!(loaded(&bytes[..bytes.len() - 1], limit), Err(ErrorKind::Truncated));
        prop_assert_eq!(loaded(&bytes, (counts.len() - 1).into()), Err(ErrorKind::OutputLimit));
    }
}

#[test]
fn a_sparse_model_is_stored_in_a_few_bytes() {
    let model =
        Static::from_counts((0..65_536).map(|symbol| u64::from(symbol % 20_000 == 7))).unwrap();
    assert!(stored(&model).len() < 24);
}

#[test]
fn the_byte_model_comes_close_to_the_source_and_follows_a_change() {
    let source = counted(&[40, 20, 10, 10, 8, 6, 4, 2]);
    let symbols = drawn(&source, 100_000);
    let bytes: Vec<u8> = symbols
        .iter()
        .enumerate()
        .map(|(at, &symbol)| (symbol + at / 50_000 * 100) as u8)
        .collect();
    assert!(information(Bytes::new(), &bytes) < 1.06 * information(source, &symbols));
}

#[test]
fn contexts_learn_what_their_order_can_see() {
    // The next symbol follows from the last two, but not from the last one.
    let message = [0, 0, 1, 1].repeat(500);
    let cost = |model| information(model, &message);
    let of_order = |order| Contexts::new(order, Adaptive::new(2).unwrap());
    assert!(cost(of_order(0)) > 2000.0 && cost(of_order(1)) > 2000.0);
    // Each of four contexts codes its n symbols in log2(n + 1) bits.
    assert!((cost(of_order(2)) - 4.0 * 500f64.log2() - 3f64.log2()).abs() < 0.1);
    assert_eq!(cost(of_order(2).with_max_contexts(0)), cost(of_order(0)));
}

#[test]
fn senseless_models_are_refused() {
    for probabilities in [&[0.5, -0.1][..], &[f64::NAN, 1.0], &[0.0], &[]] {
        assert!(Static::from_probabilities(probabilities.iter().copied()).is_err());
    }
    assert!(Adaptive::new(0).is_err() && Shaped::new(usize::MAX).is_err());
    assert!(Adaptive::new(10).unwrap().with_max_total(19).is_err());
    assert!(
        Ageing::new(16, 4, 8).is_err()
            && Ageing::new(4, 9, 8).is_err()
            && Ageing::new(4, 8, 32).is_err()
    );
    assert!(Ageing::new(4, 4, 8).unwrap().with_rate(3, 3).is_err());
    assert!(Labelled::new(['a', 'b'], counted(&[1, 1, 1])).is_err());
    assert!(Labelled::new(['a', 'a'], counted(&[1, 1])).is_err());
}
