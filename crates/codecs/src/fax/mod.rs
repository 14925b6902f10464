//! Fax coding of black and white images.
