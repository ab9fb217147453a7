//! The lab: a student writes the node, and netknit finds its first mistake.

#![allow(dead_code)]

mod answers;
mod case;
mod exercise;
mod judge;
mod mistake;
mod network;
mod play;
mod program;
mod report;
mod search;
mod shrink;
mod stage;
mod wire;
