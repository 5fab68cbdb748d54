//! What a part is made of, as its exact faces tell. Lengths are millimetres.

pub mod body;
pub mod holes;
pub mod probe;
pub mod recesses;
pub mod stance;
