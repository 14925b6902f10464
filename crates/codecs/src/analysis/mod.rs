//! What each codec makes of some data.
