//! Text, cut into numbers, words and signs.

use std::ops::Range;

use super::error::Mistake;
use crate::value::Value;

/// In bytes.
const LONGEST: usize = 10_000;
/// The longer ones come first.
const SIGNS: [&str; 19] = [
    "**", "//", "<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "%", "^", "(", ")", "[", "]",
    ",",
];
pub(super) const KEYWORDS: [&str; 7] = ["and", "or", "not", "if", "else", "True", "False"];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(Value),
    Name(&'a str),
    /// A keyword too.
    Sign(&'a str),
    End,
}

pub(super) fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, Mistake> {
    if text.len() > LONGEST {
        let cause = format!("the expression is past the limit of {LONGEST} characters");
        return Err(Mistake::new(text, 0..text.len(), cause));
    }
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let wrong = |length, cause: &str| Mistake::new(text, start..start + length, cause);
        let (token, length) = if rest
            .trim_start_matches('.')
            .starts_with(|c: char| c.is_ascii_digit())
        {
            let length = number_length(rest);
            (Token::Number(number(&rest[..length]).map_err(|cause| wrong(length, cause))?), length)
        } else if is_in_name(first) {
            let word = rest.split(|c| !is_in_name(c)).next().unwrap_or(rest);
            (
                if KEYWORDS.contains(&word) { Token::Sign(word) } else { Token::Name(word) },
                word.len(),
            )
        } else if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
            (Token::Sign(sign), sign.len())
        } else {
            let cause = match first {
                '=' => "write == to compare, or one of != < <= > >=",
                '&' => "write `and`",
                '|' => "write `or`, or abs(...) for a size",
                '!' | '~' => "write `not`",
                '?' => "write A if CONDITION else B",
                _ => "this character has no meaning in an expression",
            };
            return Err(wrong(first.len_utf8(), cause));
        };
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    let end = text.trim_end().len();
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

/// With any letters that follow, so that `2n` is one mistake.
fn number_length(text: &str) -> usize {
    let is_part = |&(at, c): &(usize, char)| {
        is_in_name(c) || c == '.' || (matches!(c, '+' | '-') && text[..at].ends_with(['e', 'E']))
    };
    text.char_indices().take_while(is_part).count()
}

fn number(text: &str) -> Result<Value, &'static str> {
    let digits = text.replace('_', "");
    if let Ok(integer) = digits.parse() {
        return Ok(Value::Integer(integer));
    }
    match digits.parse() {
        Ok(real @ ..f64::INFINITY) => Ok(Value::Real(real)),
        Ok(_) => Err("a real is at most 1.79e308"),
        Err(_) => Err("this is not a number: to multiply, write * between"),
    }
}
