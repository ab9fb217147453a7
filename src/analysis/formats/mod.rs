//! A run in the formats of other tools: graph files, a drawing, and traces of its messages.

pub(crate) mod drawing;
pub(crate) mod graph;
pub(crate) mod layout;
pub(crate) mod markup;
pub(crate) mod palette;
pub(crate) mod perfetto;
pub(crate) mod shiviz;
