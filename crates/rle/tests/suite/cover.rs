//! Rectangle covers.
