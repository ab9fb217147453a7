//! The lab: a student writes the node, and netknit finds its first mistake.

#![allow(dead_code)]

mod answers;
mod mistake;
mod program;
mod wire;
