//! The seed contract: stored seeds keep their output, `docs/seeds.md` says how, and the draws are fair.

#![cfg(feature = "copperlace")]

mod fit;
mod golden;
mod reference;
