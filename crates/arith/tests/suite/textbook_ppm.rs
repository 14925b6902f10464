//! The lecture's PPM against its definition.

use std::collections::{BTreeMap, HashMap};

use arith::textbook::Ppm;
use proptest::prelude::*;

/// A step's context, its symbol or `None` for an escape, its count and its total.
type Step = (Vec<u8>, Option<u8>, u64, u64);

fn traced(ppm: &Ppm<u8>, message: &[u8]) -> Vec<Step> {
    let steps = ppm.trace(message).unwrap().into_iter();
    steps
        .map(|step| (message[step.context].to_vec(), step.symbol, step.count, step.total))
        .collect()
}

/// With contexts as strings, and each failure found by a search for the longest suffix.
fn by_strings(alphabet: &[u8], message: &[u8]) -> Vec<Step> {
    let fresh = || BTreeMap::from([(None, 1)]);
    let mut states: HashMap<Vec<u8>, BTreeMap<Option<u8>, u64>> =
        alphabet.iter().map(|&symbol| (vec![symbol], fresh())).collect();
    states.insert(Vec::new(), alphabet.iter().map(|&symbol| (Some(symbol), 1)).collect());
    let (mut context, mut steps) = (Vec::new(), Vec::new());
    for &symbol in message {
        let suffixes: Vec<Vec<u8>> = (0..=context.len())
            .map(|cut| context[cut..].to_vec())
            .filter(|suffix| states.contains_key(suffix))
            .collect();
        for suffix in suffixes {
            let counts = states.get_mut(&suffix).unwrap();
            let token = counts.contains_key(&Some(symbol)).then_some(symbol);
            steps.push((suffix.clone(), token, counts[&token], counts.values().sum()));
            *counts.get_mut(&token).unwrap() += 1;
            context = [&suffix[..], &[symbol]].concat();
            if token.is_some() {
                break;
            }
            counts.insert(Some(symbol), 1);
            states.insert(context.clone(), fresh());
        }
    }
    steps
}

#[test]
fn a_trace_worked_by_hand() {
    let step = |context: &[u8], symbol, count, total| (context.to_vec(), symbol, count, total);
    let expected = [
        step(b"", Some(b'a'), 1, 2),
        step(b"a", None, 1, 1),
        step(b"", Some(b'b'), 1, 3),
        step(b"b", None, 1, 1),
        step(b"", Some(b'a'), 2, 4),
        step(b"a", Some(b'b'), 1, 3),
    ];
    assert_eq!(traced(&Ppm::new(*b"ab", 100).unwrap(), b"abab"), expected);
}

#[test]
fn only_a_message_s_own_code_decodes_to_it() {
    let ppm = Ppm::new(*b"ab", 100).unwrap();
    let codes = (1..=12).flat_map(|len| crate::all_messages(2, len));
    let mut accepted = 0;
    for code in codes.map(|bits| bits.iter().map(|&bit| bit == 1).collect()) {
        if let Ok(message) = ppm.decode_bits(&code, 4) {
            assert_eq!(ppm.encode_bits(&message).unwrap(), code);
            accepted += 1;
        }
    }
    assert_eq!(accepted, 16);
}

#[test]
fn the_bound_on_states_is_kept() {
    let deepest = |max_states| {
        traced(&Ppm::new(*b"ab", max_states).unwrap(), &[b'a'; 200])
            .iter()
            .map(|step| step.0.len())
            .max()
    };
    assert_eq!([3, 4, 10].map(deepest), [Some(1), Some(2), Some(8)]);
    assert!(Ppm::new(*b"ab", 2).is_err() && Ppm::new(*b"aa", 9).is_err());
    assert!(
        Ppm::new(*b"ab", 9).unwrap().encode_bits(b"abc").unwrap_err().message().contains("index 2")
    );
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn the_automaton_follows_the_definition(message in "[aaabc]{0,80}") {
        let steps = traced(&Ppm::new(*b"abc", usize::MAX)?, message.as_bytes());
        prop_assert!(steps.len() <= 2 * message.len());
        prop_assert_eq!(steps, by_strings(b"abc", message.as_bytes()));
    }

    #[test]
    fn the_code_has_the_trace_s_length_and_decodes(message in "[aaabc]{0,80}", max_states in 4..60usize) {
        let (ppm, message) = (Ppm::new(*b"abc", max_states)?, message.as_bytes());
        let code = ppm.encode_bits(message)?;
        let information: f64 = traced(&ppm, message).iter().map(|step| (step.3 as f64 / step.2 as f64).log2()).sum();
        prop_assert!((0.0..2.001).contains(&(code.len() as f64 - information)));
        prop_assert_eq!(ppm.decode_bits(&code, message.len() as u64)?, message);
        prop_assert!(ppm.decode_bits(&code.iter().take(code.len() - 1).collect(), message.len() as u64).is_err());
    }
}
