//! Parsing a `.net` file, one line at a time.

use super::cursor::{Cursor, Parse, is_word};
use super::expression::{Place, RESERVED, Scope, formula};
use super::guard::{OPENERS, constraint, guard};
use super::state;
use super::syntax::{File, Guard, Output, Param, Requirement, Rule, State, Target};
use crate::files::source::{Fault, Source, Span};
use crate::model::Edge;
use crate::spelling::did_you_mean;

const KEYWORDS: [&str; 7] = ["param", "require", "start", "leader", "output", "target", "limit"];
const RULE: &str = "write a rule as `(a, b, 0) -> (c, d, 1)`, or as `(a, b) -> (c, d)` if it has no edge";
const MAX_PARAMS: usize = 64;

pub(super) fn parse(source: &Source) -> Parse<File> {
    let mut parser = Parser { file: File::default(), params: Vec::new() };
    // Parameters come first, so that a rule may stand above the parameters that it uses.
    for wanted in [true, false] {
        for (offset, line) in source.lines() {
            let mut cursor = Cursor::new(offset, line)?;
            if cursor.peek().is_some() && cursor.sees_keyword(&["param"]) == wanted {
                parser.line(&mut cursor)?;
            }
        }
    }
    let file = parser.file;
    let Some(first) = file.rules.first() else {
        return Err(Fault::new(0..0, "this protocol has no rules", RULE));
    };
    if file.rest.is_none() && file.counted.is_empty() {
        let cure = "add a line such as `start q0`, naming the state that nodes begin in";
        return Err(Fault::new(first.span.clone(), "this protocol has no starting state", cure));
    }
    Ok(file)
}

struct Parser {
    file: File,
    params: Vec<String>,
}

impl Parser {
    fn line(&mut self, cursor: &mut Cursor) -> Parse<()> {
        if cursor.peek() == Some('(') {
            return self.rules(cursor);
        }
        let unknown = cursor.clone();
        let keyword = cursor.word().to_lowercase();
        if keyword != "require" {
            let _ = cursor.eat(":") || cursor.eat("=");
        }
        match keyword.as_str() {
            "param" => self.param(cursor),
            "require" => self.require(cursor),
            "start" => self.start(cursor),
            "leader" => {
                let leader = self.constant_state(cursor)?;
                cursor.expect_end("a protocol has one leader; for more, write `start A = 2`")?;
                once(&mut self.file.leader, leader, |state| &state.span, "leader")
            }
            "limit" => {
                let limit = formula(cursor, &mut Scope::new(&self.params, Place::Sized))?;
                cursor.expect_end("write a number of steps, such as `limit 10^6 * n`")?;
                once(&mut self.file.limit, limit, |formula| &formula.span, "limit")
            }
            "output" => self.output(cursor),
            "target" => once(&mut self.file.target, target(cursor, &self.params)?, |it| &it.span, "target"),
            _ => {
                let (all, hint) = (KEYWORDS.join(", "), did_you_mean(&keyword, KEYWORDS));
                let cure = format!(
                    "a line is a rule in brackets, a `# comment`, or starts with one of {all}.{hint}"
                );
                Err(unknown.expected("a rule or a keyword", &cure))
            }
        }
    }

    fn param(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let cure = "write `param k = 3`, or `param k = 3 where k >= 2`";
        if !cursor.peek().is_some_and(char::is_alphabetic) || cursor.sees_keyword(RESERVED) {
            return Err(cursor.expected("the name of a parameter", cure));
        }
        let (mark, name) = (cursor.mark(), cursor.word());
        let refusal = match name.as_str() {
            "n" => Some(("n is the size of the population, not a parameter".into(), "set it with -n")),
            _ if self.params.contains(&name) => Some((format!("`{name}` is declared twice"), "remove one")),
            _ if self.params.len() == MAX_PARAMS => {
                Some((format!("this is past the limit of {MAX_PARAMS} parameters"), "use fewer"))
            }
            _ => None,
        };
        if let Some((message, cure)) = refusal {
            return Err(Fault::new(cursor.span_from(mark), message, cure));
        }
        let mut scope = Scope::new(&self.params, Place::Constant);
        let default = cursor.eat("=").then(|| formula(cursor, &mut scope)).transpose()?;
        self.params.push(name.clone());
        self.file.params.push(Param { name, default });
        if cursor.keyword(&["where", "require"]) { self.require(cursor) } else { cursor.expect_end(cure) }
    }

    fn require(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let mark = cursor.mark();
        let condition = constraint(cursor, &self.params)?;
        let (span, text) = (cursor.span_from(mark), cursor.text_from(mark));
        self.file.requirements.push(Requirement { condition, span, text });
        Ok(())
    }

    fn start(&mut self, cursor: &mut Cursor) -> Parse<()> {
        loop {
            let state = self.constant_state(cursor)?;
            if cursor.eat("=") {
                let count = formula(cursor, &mut Scope::new(&self.params, Place::Sized))?;
                self.file.counted.push((state, count));
            } else {
                once(&mut self.file.rest, state, |state| &state.span, "starting state without a count")?;
            }
            if !cursor.eat(",") {
                return cursor.expect_end("write `start F`, or with counts `start A = 3, B = n / 2, F`");
            }
        }
    }

    fn constant_state(&self, cursor: &mut Cursor) -> Parse<State> {
        let mut scope = Scope::new(&self.params, Place::Constant);
        state::resolve(state::token(cursor)?, &mut scope, &Guard::default())
    }

    fn output(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let mark = cursor.mark();
        let mut tokens = Vec::new();
        while tokens.is_empty() || (cursor.peek().is_some() && !cursor.sees_keyword(OPENERS)) {
            tokens.push(state::token(cursor)?);
            cursor.eat(",");
        }
        let (guard, mut scope) = guard(cursor, &self.params)?;
        let states = tokens.into_iter().map(|token| state::resolve(token, &mut scope, &guard));
        let states = states.collect::<Parse<_>>()?;
        self.file.outputs.push(Output { states, guard, span: cursor.span_from(mark) });
        Ok(())
    }

    /// One or more rules, and the guard that they share.
    fn rules(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let mut written = Vec::new();
        while written.is_empty() || another_rule(cursor) {
            let mark = cursor.mark();
            let (left, before) = side(cursor)?;
            cursor.expect("->", "put `->` or `→` between the two sides")?;
            let (right, after) = side(cursor)?;
            let span = cursor.span_from(mark);
            if before.is_some() != after.is_some() {
                return Err(Fault::new(span, "only one side of this rule has an edge", RULE));
            }
            written.push((left, right, before.zip(after), span));
        }
        let mark = cursor.mark();
        let (guard, mut scope) = guard(cursor, &self.params)?;
        let guard_text = cursor.text_from(mark).replace("<=", "≤").replace(">=", "≥");
        for (left, right, edges, span) in written {
            let show = |[a, b]: &[Cursor; 2], edge: Option<Edge>| {
                let (a, b) = (a.clone().take_rest(), b.clone().take_rest());
                format!("({a}, {b}{})", edge.map_or_else(String::new, |edge| format!(", {edge}")))
            };
            let (before, after) = edges.unzip();
            let text = format!("{} → {} {guard_text}", show(&left, before), show(&right, after));
            let mut resolve = |token| state::resolve(token, &mut scope, &guard);
            let ([a, b], [c, d]) = (left, right);
            let states = [resolve(a)?, resolve(b)?, resolve(c)?, resolve(d)?];
            let text = text.trim_end().into();
            self.file.rules.push(Rule { states, edges, guard: guard.clone(), span, text });
        }
        Ok(())
    }
}

fn another_rule(cursor: &mut Cursor) -> bool {
    let mut ahead = cursor.clone();
    let _ = ahead.eat(",") || ahead.eat(";");
    let found = ahead.peek() == Some('(') && ahead.rest().collect::<String>().contains("->");
    if found {
        *cursor = ahead;
    }
    found
}

fn side(cursor: &mut Cursor) -> Parse<([Cursor; 2], Option<Edge>)> {
    cursor.expect("(", RULE)?;
    let a = state::token(cursor)?;
    cursor.expect(",", RULE)?;
    let b = state::token(cursor)?;
    let mut edge = None;
    if cursor.eat(",") {
        edge = Edge::BOTH.into_iter().find(|edge| cursor.keyword(&[&edge.to_string()]));
        if edge.is_none() {
            return Err(cursor.expected("an edge state", "an edge is 0 (inactive) or 1 (active)"));
        }
    }
    cursor.expect(")", RULE)?;
    Ok(([a, b], edge))
}

/// `ring`, `tree(k)` or `lk-regular(k - 1, k)`.
pub(super) fn target(cursor: &mut Cursor, params: &[String]) -> Parse<Target> {
    let cure = "write a target such as `ring` or `tree(2)`";
    let mark = cursor.mark();
    let name = cursor.take_while(|c| is_word(c) || c == '-');
    if name.is_empty() {
        return Err(cursor.expected("the name of a target", cure));
    }
    let mut arguments = Vec::new();
    if cursor.eat("(") {
        while arguments.is_empty() || cursor.eat(",") {
            arguments.push(formula(cursor, &mut Scope::new(params, Place::Constant))?);
        }
        cursor.expect(")", cure)?;
    }
    cursor.expect_end(cure)?;
    Ok(Target { name, arguments, span: cursor.span_from(mark) })
}

fn once<T>(slot: &mut Option<T>, value: T, span: fn(&T) -> &Span, what: &str) -> Parse<()> {
    if let Some(first) = slot {
        let fault =
            Fault::new(span(&value).clone(), format!("this is a second {what}"), "keep one of the two");
        return Err(fault.also(span(first).clone(), "the first"));
    }
    *slot = Some(value);
    Ok(())
}
