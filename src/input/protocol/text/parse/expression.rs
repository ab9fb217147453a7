//! Parsing arithmetic. From the loosest to the tightest: `mod`, `+ -`, `* / %`, a sign, `^`.

use super::scope::{Place, RESERVED, Scope};
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::syntax::expression::{Expr, Function, Operator};
use crate::input::protocol::text::syntax::{Ambiguity, Formula};
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse, is_word};

/// These are not reserved, so a parameter or a variable may still have such a name.
pub(crate) const FUNCTIONS: [(&str, Function); 7] = [
    ("log", Function::Log),
    ("log2", Function::Log),
    ("log_2", Function::Log),
    ("ln", Function::Ln),
    ("sqrt", Function::Sqrt),
    ("floor", Function::Floor),
    ("ceil", Function::Ceil),
];

pub(crate) fn formula(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Formula> {
    let mark = cursor.mark();
    let expr = sum(cursor, scope)?;
    Ok(Formula { expr, span: cursor.span_from(mark), text: cursor.text_from(mark) })
}

pub(crate) fn sum(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let start = cursor.clone();
    let mark = cursor.mark();
    let mut left = product(cursor, scope)?;
    // Where the terms end that a bare `mod` has taken, if they are more than one.
    let (mut is_one_term, mut end_of_terms) = (true, None);
    loop {
        let before = cursor.at;
        if let Some(modulus) = modulus_in_brackets(cursor, scope)? {
            left = Expr::binary(Operator::Remainder, left, modulus);
        } else if cursor.keyword(&["mod"]) {
            end_of_terms = end_of_terms.or((!is_one_term).then_some(before));
            let remainder = Expr::binary(Operator::Remainder, left, factor(cursor, scope)?);
            left = rest_of_product(remainder, mark, cursor, scope)?;
        } else if let Some(operator) = sign(cursor) {
            is_one_term = false;
            left = Expr::binary(operator, left, product(cursor, scope)?);
        } else {
            break;
        }
    }
    if let Some(end) = end_of_terms {
        note_ambiguous_mod(&left, start, end, cursor, scope)?;
    }
    Ok(left)
}

fn sign(cursor: &mut Cursor) -> Option<Operator> {
    [("+", Operator::Add), ("-", Operator::Subtract)]
        .into_iter()
        .find(|(sign, _)| cursor.eat(sign))
        .map(|(_, it)| it)
}

/// Reads `(mod m)`, if that comes next.
fn modulus_in_brackets(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Option<Expr>> {
    if !sees_modulus(cursor) {
        return Ok(None);
    }
    cursor.eat("(");
    cursor.word();
    let modulus = cursor.nested(|cursor| sum(cursor, scope))?;
    cursor.expect(")", "close the bracket")?;
    Ok(Some(modulus))
}

pub(crate) fn sees_modulus(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    ahead.eat("(") && ahead.keyword(&["mod"])
}

/// `x + y mod m` is (x + y) mod m, and a programmer would read x + (y mod m).
fn note_ambiguous_mod(
    taken: &Expr,
    mut start: Cursor,
    end_of_terms: usize,
    end: &Cursor,
    scope: &mut Scope<'_>,
) -> Parse<()> {
    let mark = start.mark();
    let other =
        sum(&mut start, &mut Scope { mod_binds_tightly: true, ambiguities: Vec::new(), ..scope.clone() })?;
    let terms = end.part(end_of_terms, end_of_terms).text_from(mark);
    let rest = end.text_from(end_of_terms);
    let message = format!("`{terms} {rest}` is read as `({terms}) {rest}`, as in mathematics");
    let remedy = format!(
        "write `({terms}) {rest}` to say so. With `%` in place of `mod`, only the last term is reduced"
    );
    scope.ambiguities.push(Ambiguity {
        taken: taken.clone(),
        other,
        warning: Fault::new(end.span_from(mark), message, remedy),
    });
    Ok(())
}

fn product(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let mark = cursor.mark();
    let first = factor(cursor, scope)?;
    rest_of_product(first, mark, cursor, scope)
}

fn rest_of_product(mut left: Expr, mark: usize, cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    loop {
        if scope.place == Place::Count && percent(cursor, scope) {
            let share = Expr::binary(Operator::Divide, left, Expr::Decimal(100.0));
            return Ok(Expr::binary(Operator::Multiply, share, Expr::Population));
        }
        // As in `n log n`.
        let operator = if cursor.eat("*") || cursor.eat("⋅") || function(&mut cursor.clone(), scope).is_some()
        {
            Operator::Multiply
        } else if cursor.eat("/") {
            Operator::Divide
        } else if cursor.eat("%") || (scope.mod_binds_tightly && cursor.keyword(&["mod"])) {
            Operator::Remainder
        } else {
            return Ok(left);
        };
        // `k / 2m` could mean either, so it is left to be refused.
        let right = if operator == Operator::Divide { power(cursor, scope)? } else { factor(cursor, scope)? };
        if let (Operator::Divide, Expr::Number(_), Expr::Number(_)) = (operator, &left, &right) {
            note_ambiguous_fraction(&left, &right, mark, cursor, scope);
        }
        left = Expr::binary(operator, left, right);
    }
}

/// `2/3 * n` is 0.
fn note_ambiguous_fraction(top: &Expr, bottom: &Expr, mark: usize, cursor: &Cursor, scope: &mut Scope<'_>) {
    let taken = Expr::binary(Operator::Divide, top.clone(), bottom.clone());
    let message = format!("`{}` is rounded down at once, to a whole number", cursor.text_from(mark));
    let warning = Fault::new(cursor.span_from(mark), message, "multiply first, and divide last");
    scope.ambiguities.push(Ambiguity { other: Expr::call(Function::Ceil, taken.clone()), taken, warning });
}

/// Reads the `%` of a share, with any `of n`. Before a number or a parameter, `%` is a remainder.
fn percent(cursor: &mut Cursor, scope: &Scope<'_>) -> bool {
    let mut ahead = cursor.clone();
    if !ahead.eat("%") {
        return false;
    }
    let name = ahead.clone().word();
    if name == "n"
        || scope.known(&name).is_some()
        || ahead.peek().is_some_and(|c| c.is_ascii_digit() || c == '(')
    {
        return false;
    }
    let mut of_n = ahead.clone();
    *cursor = if (of_n.keyword(&["of"]) || of_n.eat("*")) && of_n.keyword(&["n"]) { of_n } else { ahead };
    true
}

/// A power, or a number that is written right before one, as in `2k` and `2(k - 1)`.
fn factor(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let first = power(cursor, scope)?;
    let is_a_number =
        matches!(first, Expr::Number(_) | Expr::Decimal(_)) || (first.has_sign() && !first.has_variable());
    let touches = cursor.text_from(cursor.at - 1).ends_with(|c: char| c.is_ascii_digit())
        && cursor.peek_raw().is_some_and(|c| c.is_alphabetic() || c == '(');
    if is_a_number && touches && !sees_modulus(cursor) && !cursor.sees_keyword(&["mod"]) {
        return Ok(Expr::binary(Operator::Multiply, first, power(cursor, scope)?));
    }
    Ok(first)
}

fn power(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    if cursor.eat("-") {
        return Ok(cursor.nested(|cursor| power(cursor, scope))?.negated());
    }
    let base = atom(cursor, scope)?;
    if !cursor.eat("^") {
        return Ok(base);
    }
    Ok(Expr::binary(Operator::Power, base, cursor.nested(|cursor| power(cursor, scope))?))
}

fn atom(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let mark = cursor.mark();
    let brackets = [
        ("(", ")", None),
        ("{", "}", None),
        ("⌊", "⌋", Some(Function::Floor)),
        ("⌈", "⌉", Some(Function::Ceil)),
    ];
    if let Some((_, closing, rounding)) = brackets.into_iter().find(|(opening, ..)| cursor.eat(opening)) {
        let ambiguities = scope.ambiguities.len();
        let inner = cursor.nested(|cursor| sum(cursor, scope))?;
        cursor.expect(closing, "close the bracket")?;
        return Ok(match rounding {
            Some(function) => call(function, inner, ambiguities, scope),
            None => inner,
        });
    }
    for (name, operator) in [("min", Operator::Min), ("max", Operator::Max)] {
        if cursor.keyword(&[name]) {
            return cursor.nested(|cursor| least_or_greatest(name, operator, cursor, scope));
        }
    }
    if let Some(quantity) = scope.quantity(cursor)? {
        return Ok(quantity);
    }
    if let Some(function) = function(cursor, scope) {
        let ambiguities = scope.ambiguities.len();
        let argument = if cursor.sees("(") { atom } else { factor };
        let argument = cursor.nested(|cursor| argument(cursor, scope))?;
        return Ok(call(function, argument, ambiguities, scope));
    }
    match cursor.peek() {
        Some(c) if c.is_ascii_digit() => number(cursor, scope),
        Some(c) if c.is_alphabetic() && !cursor.sees_keyword(RESERVED) => {
            let name = cursor.word();
            scope.resolve(name, cursor.span_from(mark))
        }
        _ => Err(cursor.expected("a number or a name", "something is missing here, or is left over")),
    }
}

/// Inside a function nothing is rounded, so a fraction there needs no warning.
fn call(function: Function, argument: Expr, earlier_ambiguities: usize, scope: &mut Scope<'_>) -> Expr {
    let inner = scope.ambiguities.split_off(earlier_ambiguities);
    scope
        .ambiguities
        .extend(inner.into_iter().filter(|ambiguity| !matches!(ambiguity.other, Expr::Call(..))));
    Expr::call(function, argument)
}

/// Papers write `min(a, b)` and `min{a, b}`.
fn least_or_greatest(
    name: &str,
    operator: Operator,
    cursor: &mut Cursor,
    scope: &mut Scope<'_>,
) -> Parse<Expr> {
    let remedy = format!("write `{name}(a, b)`");
    let (opening, closing) = if cursor.sees("{") { ("{", "}") } else { ("(", ")") };
    let mut argument = |before| cursor.expect(before, &remedy).and_then(|()| sum(cursor, scope));
    let call = Expr::binary(operator, argument(opening)?, argument(",")?);
    cursor.expect(closing, &remedy).map(|()| call)
}

/// Reads the name of a function, if one comes next with something to apply it to.
fn function(cursor: &mut Cursor, scope: &Scope<'_>) -> Option<Function> {
    let mut ahead = cursor.clone();
    let name = ahead.word();
    let &(_, mut function) = FUNCTIONS.iter().find(|(known, _)| *known == name.trim_end_matches('_'))?;
    if name.ends_with('_') {
        function = (name == "log_" && ahead.eat("{2}")).then_some(Function::Log)?;
    }
    let has_argument =
        ahead.peek().is_some_and(|c| is_word(c) || c == '(' || c == '{') && !ahead.sees_keyword(RESERVED);
    if scope.known(&name).is_some() || !has_argument {
        return None;
    }
    *cursor = ahead;
    Some(function)
}

/// `12`, `1e6` or `0.51`.
fn number(cursor: &mut Cursor, scope: &Scope<'_>) -> Parse<Expr> {
    let mark = cursor.at;
    let digits = cursor.take_while(|c| c.is_ascii_digit());
    let next: Vec<char> = cursor.rest().take(2).collect();
    if let ['.', '0'..='9'] = next[..] {
        cursor.at += 1;
        let decimal = format!("{digits}.{}", cursor.take_while(|c| c.is_ascii_digit()));
        if matches!(scope.place, Place::Index | Place::Constant) {
            let remedy = "parameters and indices are whole numbers. For a share, use a percentage";
            return Err(Fault::new(
                cursor.span_from(mark),
                format!("{decimal} is not a whole number"),
                remedy,
            ));
        }
        return Ok(Expr::Decimal(decimal.parse().unwrap_or(f64::NAN)));
    }
    let mut value = digits.parse::<i64>().ok();
    if let ['e', '0'..='9'] = next[..]
        && scope.known(&cursor.clone().word()).is_none()
    {
        cursor.at += 1;
        let zeros = cursor.take_while(|c| c.is_ascii_digit()).parse().ok();
        value =
            value.zip(zeros.and_then(|zeros| 10i64.checked_pow(zeros))).and_then(|(a, b)| a.checked_mul(b));
    }
    value
        .map(Expr::Number)
        .ok_or_else(|| Fault::new(cursor.span_from(mark), "this number is too large", "keep it below 2^63"))
}
