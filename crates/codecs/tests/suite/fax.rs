//! Fax coding.
