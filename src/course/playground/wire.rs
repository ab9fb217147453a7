//! Writes the page's side of what Rust and the page say to each other, and tests that the files are fresh.
//!
//! After a change to one of these types, run `UPDATE_WIRE=1 cargo test --lib wire`.

use std::collections::BTreeMap;
use std::path::Path;

use ts_rs::{Config, TS, TypeVisitor};

use super::{export, files, level, opening, verify, view, workbench};
use crate::actors::Actor;
use crate::course::page::{ChangeKind, number_of};
use crate::model::{NodeId, Step};
use crate::simulation::layers::{Happening, Kind};

const HEADING: &str = "// Generated from the Rust types by src/course/playground/wire.rs. Do not edit.\n";

/// These are plain numbers in JSON. They are described here, so that the model need not know of the page.
macro_rules! written_as_a_number {
    ($($kind:ty),*) => {$(
        impl TS for $kind {
            type WithoutGenerics = Self;
            type OptionInnerType = Self;

            fn name(_: &Config) -> String {
                "number".into()
            }

            fn inline(config: &Config) -> String {
                Self::name(config)
            }
        }
    )*};
}

written_as_a_number!(NodeId, Step);

/// The declaration of each type that has been visited, and of all that those refer to, by name.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let config = Config::new().with_large_int("number");
        let is_declared_by_us = T::output_path().is_some();
        if is_declared_by_us && !self.0.contains_key(&T::ident(&config)) {
            let declaration = format!("\n{}export {}\n", T::docs().unwrap_or_default(), T::decl(&config));
            self.0.insert(T::ident(&config), declaration.replace(" \n", "\n"));
            T::visit_dependencies(self);
        }
    }
}

fn assert_is_fresh(path: &str, text: &str) {
    let (path, text) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(path), format!("{HEADING}{text}"));
    if std::env::var_os("UPDATE_WIRE").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    let found = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(found == text, "{} is out of date. Run UPDATE_WIRE=1 cargo test --lib wire", path.display());
}

#[test]
fn the_pages_types_are_those_of_the_questions_and_answers() {
    let mut all = Declarations::default();
    all.visit::<files::Opening<'_>>();
    all.visit::<level::Described<'_>>();
    all.visit::<level::Attempt>();
    all.visit::<level::Judged>();
    all.visit::<workbench::NodeJudged<'_>>();
    all.visit::<workbench::Code>();
    all.visit::<workbench::Trial>();
    all.visit::<crate::course::lab::WholeProgram>();
    all.visit::<opening::GivenFile>();
    all.visit::<opening::Opened>();
    all.visit::<view::Request>();
    all.visit::<view::View<'_>>();
    all.visit::<view::Complaint>();
    all.visit::<super::navigate::Position>();
    all.visit::<verify::Verified>();
    all.visit::<export::Saved>();
    assert_is_fresh("web/page/wire.d.ts", &all.0.into_values().collect::<String>());
}

/// `MirroredRule` becomes `MIRRORED_RULE`.
fn constant(variant: impl std::fmt::Debug, number: i64) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        name.extend(letter.is_uppercase().then_some('_').into_iter().chain(letter.to_uppercase()));
    }
    format!("export const {} = {number};\n", name.trim_start_matches('_'))
}

#[test]
fn the_pages_codes_are_those_in_the_flat_lists() {
    use Happening::*;
    use Kind::*;
    let kinds = [Introduce, Offer, Answer, Report, Seen, Notice, Noted, Missed];
    let changes = [ChangeKind::Rule, ChangeKind::MirroredRule, ChangeKind::Crash];
    let groups = [
        kinds.map(|it| constant(it, it as i64)).concat(),
        [Sent, Resent, Repeated, Arrived, Discarded, Lost].map(|it| constant(it, it as i64)).concat(),
        changes.map(|it| constant(it, it as i64)).concat(),
        [Actor::Scheduler, Actor::Observer].map(|it| constant(it, number_of(it))).concat(),
    ];
    assert_is_fresh("web/page/codes.js", &format!("\n{}", groups.join("\n")));
}
