//! The text of a graph file → a [`Listing`].
//!
//! The contents tell the format. Each of the four that are read has a module. `foreign` knows others
//! well enough to refuse them by name, so that none is taken for an edge list.

mod dot;
mod edge_list;
mod foreign;
mod graphml;
mod listing;
pub(crate) mod node_link;

pub(crate) use listing::{Listing, node_number, shown};

use self::listing::Reading;
use crate::error::{Error, Result, refuse};
use crate::input::machine::{Bytes, free_memory};
use crate::input::remedy::FrontEnd;

/// A generous estimate of the bytes of memory that reading takes for a byte of text.
const GROWTH: u64 = 12;

type FormatReader = fn(&str, &mut Listing) -> Reading<()>;

/// `file` is what messages call the text.
pub(crate) fn read(file: &str, text: &str, front_end: FrontEnd) -> Result<Listing> {
    let needed = GROWTH * text.len() as u64;
    if needed > free_memory() {
        let (needed, free) = (Bytes(needed), Bytes(free_memory()));
        refuse!("reading {file} needs about {needed} of memory, and {free} is free. Use a smaller graph");
    }

    let (format, read): (&str, FormatReader) = match text.trim_start().chars().next() {
        Some('<') => ("GraphML", graphml::read),
        Some('{') => ("node-link JSON", node_link::read),
        _ if dot::recognises(text) => ("DOT", dot::read),
        _ => ("an edge list", edge_list::read),
    };
    let mut listing = Listing::new(file, front_end, format);
    read(text, &mut listing).map_err(|complaint| Error::Invalid(format!("{file}: {complaint}")))?;
    listing.finish();
    Ok(listing)
}
