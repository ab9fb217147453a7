//! Parsing a `.net` file, one line at a time.

pub(super) mod chance;
pub(super) mod expression;
pub(super) mod flat;
mod guard;
pub(super) mod netcs;
mod rule;
pub(super) mod scope;
mod state;
pub(super) mod target;

use self::expression::formula;
use self::guard::{constraint, guard};
use self::rule::Side;
use self::scope::{Place, RESERVED, Scope};
use super::syntax::expression::Expr;
use super::syntax::{File, Formula, Guard, Notification, Output, Param, Requirement, Start, State};
use super::tidy::cursor::{Cursor, Parse};
use super::{KEYWORDS, OPENERS, tidy};
use crate::input::diagnostic::{Fault, Source, Span};
use crate::input::remedy::Remedy;
use crate::input::spelling::did_you_mean;

const MAX_PARAMS: usize = 64;

pub(super) fn parse(source: &Source) -> Parse<File> {
    let mut parser = Parser::default();
    let is_param = |cursor: &Cursor| cursor.sees_keyword(&["param"]) && !is_rule(cursor);
    // Parameters come first, so that a rule may stand above the parameters that it uses.
    tidy::lines(source, |mut cursor| if is_param(&cursor) { parser.line(&mut cursor) } else { Ok(()) })?;
    let warnings =
        tidy::lines(source, |mut cursor| if is_param(&cursor) { Ok(()) } else { parser.line(&mut cursor) })?;
    parser.file.warnings.extend(warnings);

    let file = parser.file;
    let Some(first) = file.rules.first() else {
        return Err(Fault::new(0..0, "this protocol has no rules", rule::REMEDY));
    };
    if file.start.rest.is_none() && file.start.counted.is_empty() {
        let remedy = "add a line such as `start q0`, naming the state that nodes begin in";
        return Err(Fault::new(first.span.clone(), "this protocol has no starting state", remedy));
    }
    Ok(file)
}

/// What follows the word `start`, given apart from its file.
pub(super) fn start(cursor: &mut Cursor, params: Vec<String>) -> Parse<Start> {
    let mut parser = Parser { params, ..Parser::default() };
    parser.start(cursor)?;
    Ok(parser.file.start)
}

/// A state may be called `leader`, so a line is a rule if a `+` or a comma follows its first word.
fn is_rule(cursor: &Cursor) -> bool {
    let (text, mut ahead) = (cursor.rest_text(), cursor.clone());
    let is_declaration = ahead.keyword(&KEYWORDS)
        && !matches!(ahead.peek_raw(), Some('\'' | '+' | ','))
        && !ahead.sees("+ ")
        && !ahead.sees(",");
    cursor.sees("(") || ((text.contains("->") || rule::is_reversible(&text)) && !is_declaration)
}

#[derive(Default)]
struct Parser {
    file: File,
    params: Vec<String>,
    /// The left side of the last rule, for a line that goes on with another case.
    last_left: Option<Side>,
}

impl Parser {
    fn line(&mut self, cursor: &mut Cursor) -> Parse<()> {
        // Papers put the rules under the heading "δ:".
        let mut after_heading = cursor.clone();
        if after_heading.eat("δ") && after_heading.eat(":") {
            *cursor = after_heading;
        }
        if cursor.peek().is_none() {
            return Ok(());
        }
        if is_rule(cursor) && !cursor.rest_text().replace(' ', "").starts_with("Q=") {
            self.file.rules.extend(rule::rules(cursor, &self.params, &mut self.last_left)?);
            return Ok(());
        }
        self.last_left = None;
        if cursor.sees("Q") && cursor.rest_text().contains('=') {
            return self.set_of_states(cursor);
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
                let limit = self.formula(cursor, Place::Sized)?;
                cursor.expect_end("write a number of steps, such as `limit 10^6 * n`")?;
                once(&mut self.file.limit, limit, |formula| &formula.span, "limit")
            }
            "output" => self.output(cursor),
            "notify" => self.notify(cursor),
            "target" => {
                once(&mut self.file.target, target::parse(cursor, &self.params)?, |it| &it.span, "target")
            }
            _ => {
                let (all, hint) = (KEYWORDS.join(", "), did_you_mean(&keyword, KEYWORDS));
                let remedy =
                    format!("a line is a rule with `->`, a `# comment`, or starts with one of {all}.{hint}");
                Err(unknown.expected("a rule or a keyword", &remedy))
            }
        }
    }

    fn formula(&mut self, cursor: &mut Cursor, place: Place) -> Parse<Formula> {
        let mut scope = Scope::new(&self.params, place);
        let formula = formula(cursor, &mut scope)?;
        // With a decimal or a root in it, nothing is rounded before the end.
        scope
            .ambiguities
            .retain(|ambiguity| formula.expr.is_whole() || !matches!(ambiguity.other, Expr::Call(..)));
        self.file.ambiguities.append(&mut scope.ambiguities);
        Ok(formula)
    }

    /// `Q = {F, L_0, …, L_k}`. The rules say which states there are, so this serves only to catch typos.
    fn set_of_states(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let (mark, name) = (cursor.mark(), cursor.take_while(|c| c != '='));
        if name.trim() != "Q" {
            let remedy = "the only set that a line may give is `Q = {…}`. For output states, write a line that begins with `output`";
            return Err(Fault::new(
                cursor.span_from(mark),
                format!("`{}` is not known", name.trim()),
                remedy,
            ));
        }
        cursor.eat("=");
        let text = cursor.take_rest();
        let list =
            text.trim_end_matches(['.', ',']).strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        if let Some(list) = list.filter(|list| !list.contains(['|', ':', '∪', '*'])) {
            let stems =
                list.split(',').map(|state| state.trim().chars().take_while(|c| c.is_alphabetic()).collect());
            self.file.listed.get_or_insert_default().extend(stems);
        }
        Ok(())
    }

    fn param(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let remedy = "write `param k = 3`, or `param k = 3 where k >= 2`";
        if !cursor.peek().is_some_and(char::is_alphabetic) || cursor.sees_keyword(RESERVED) {
            return Err(cursor.expected("the name of a parameter", remedy));
        }
        let (mark, name) = (cursor.mark(), cursor.word());
        let refusal = match name.as_str() {
            "n" => {
                Some(("n is the size of the population, not a parameter".into(), Remedy::SetPopulationSize))
            }
            _ if self.params.contains(&name) => {
                Some((format!("`{name}` is declared twice"), "remove one".into()))
            }
            _ if self.params.len() == MAX_PARAMS => {
                Some((format!("this is past the limit of {MAX_PARAMS} parameters"), "use fewer".into()))
            }
            _ => None,
        };
        if let Some((message, remedy)) = refusal {
            return Err(Fault::new(cursor.span_from(mark), message, remedy));
        }
        let default = cursor.eat("=").then(|| self.formula(cursor, Place::Constant)).transpose()?;
        self.params.push(name.clone());
        self.file.params.push(Param { name, default });
        if cursor.keyword(&["where", "require"]) { self.require(cursor) } else { cursor.expect_end(remedy) }
    }

    fn require(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let mark = cursor.mark();
        let mut scope = Scope::new(&self.params, Place::Sized);
        let condition = constraint(cursor, &mut scope)?;
        self.file.ambiguities.append(&mut scope.ambiguities);
        let (span, text) = (cursor.span_from(mark), cursor.text_from(mark));
        self.file.requirements.push(Requirement { condition, span, text });
        Ok(())
    }

    fn start(&mut self, cursor: &mut Cursor) -> Parse<()> {
        loop {
            let state = self.constant_state(cursor)?;
            if cursor.eat("=") {
                let count = self.count(cursor)?;
                self.file.start.counted.push((state, count));
            } else {
                once(
                    &mut self.file.start.rest,
                    state,
                    |state| &state.span,
                    "starting state without a count",
                )?;
            }
            if !cursor.eat(",") {
                return cursor.expect_end("write `start F`, or with counts `start A = 3, B = n / 2, F`");
            }
        }
    }

    fn count(&mut self, cursor: &mut Cursor) -> Parse<Formula> {
        let count = self.formula(cursor, Place::Count)?;
        if matches!(count.expr, Expr::Decimal(_)) {
            let remedy = format!("for a share, write `{} * n`", count.text);
            return Err(Fault::new(
                count.span,
                format!("{} is not a whole number of nodes", count.text),
                remedy,
            ));
        }
        let next: String = cursor.rest().take(5).collect();
        let group = next.strip_prefix(',').map(|rest| rest.trim_end_matches([',', ' '])).unwrap_or_default();
        if group.len() == 3
            && group.bytes().all(|byte| byte.is_ascii_digit())
            && matches!(count.expr, Expr::Number(_))
        {
            let message = format!("this count is {}, and `{group}` is read as the next state", count.text);
            let remedy =
                format!("write `{}{group}` with no comma, or put a space after the comma", count.text);
            self.file.warnings.push(Fault::new(count.span.start..count.span.end + 4, message, remedy));
        }
        Ok(count)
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
        let indices: Vec<String> =
            tokens.iter().flat_map(|token| state::possible_indices(&token.rest_text())).collect();
        let (mut guard, mut scope) = guard(cursor, &self.params, &indices)?;
        let states = tokens.into_iter().map(|token| state::resolve(token, &mut scope, &guard));
        let states = states.collect::<Parse<_>>()?;
        guard.ambiguities_in_states = scope.ambiguities;
        self.file.outputs.push(Output { states, guard, span: cursor.span_from(mark) });
        Ok(())
    }

    fn notify(&mut self, cursor: &mut Cursor) -> Parse<()> {
        let mark = cursor.mark();
        let from = state::token_until(cursor, |rest| rest.sees("->"))?;
        cursor.expect("->", "write `notify p -> c`, for a node in p whose neighbour crashes")?;
        let to = state::token(cursor)?;
        if chance::sees_opening(cursor) {
            let remedy =
                "notify the node into a state of its own, and let a rule with chances take it further";
            return Err(Fault::new(cursor.span_of_rest(), "a notification is always sure", remedy));
        }

        let indices: Vec<String> =
            [&from, &to].iter().flat_map(|token| state::possible_indices(&token.rest_text())).collect();
        let (mut guard, mut scope) = guard(cursor, &self.params, &indices)?;
        let states = [state::resolve(from, &mut scope, &guard)?, state::resolve(to, &mut scope, &guard)?];
        guard.ambiguities_in_states = scope.ambiguities;
        self.file.notifications.push(Notification { states, guard, span: cursor.span_from(mark) });
        Ok(())
    }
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
