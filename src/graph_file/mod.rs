//! Reading graph files.

mod dot;
mod edge_list;
mod graphml;
mod listing;
pub(crate) mod node_link;

pub(crate) use listing::{Listing, shown};
