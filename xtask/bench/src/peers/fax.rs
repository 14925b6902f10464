//! The peers of Group 4 fax coding.

use super::{Peer, libtiff};

pub const PEERS: &[Peer] = &[Peer {
    name: "libtiff",
    codec: "fax-g4",
    is_target: true,
    build: || Ok(libtiff::build(libtiff::GROUP_4)),
}];
