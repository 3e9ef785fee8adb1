//! Rust names and rates as a paper would print them: `beta * (1.0 - u_1)` becomes β·(1 − u₁).

use super::canvas::{Run, Text, printable, superscript};

/// In the order of Unicode. The gap is for the final sigma.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", " ", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

/// A name as a symbol with a subscript, if it is a letter or the name of a Greek one followed by
/// digits or an underscore. Any other name stays as it is.
pub fn symbol(name: &str, size: u32) -> Text {
    Text { runs: vec![symbol_run(&printable(name))], size }
}

/// A rate as written in a declaration. What is not understood stays as it is.
pub fn formula(source: &str, size: u32) -> Text {
    let source = printable(&source.split_whitespace().collect::<Vec<_>>().join(" "));
    let mut reader = Reader::default();
    tokens(&source).for_each(|(token, rest)| reader.read(token, rest));
    Text { runs: joined(reader.terms.into_iter().flat_map(|term| term.runs)), size }
}

/// Breaks a formula before a `+` or `−` wherever it would be wider than `width`.
pub fn wrapped(formula: Text, width: f64) -> Vec<Text> {
    let size = formula.size;
    let mut summands = vec![Vec::new()];
    for Run { base, subscript } in formula.runs {
        let signs = base.match_indices(" + ").chain(base.match_indices(" − "));
        let mut ends: Vec<_> = signs.map(|(start, _)| start).chain([base.len()]).collect();
        ends.sort_unstable();
        let mut start = 0;
        for end in ends {
            let is_last = end == base.len();
            let subscript = if is_last { subscript.clone() } else { String::new() };
            let count = summands.len();
            summands[count - 1].push(Run { base: base[start..end].to_owned(), subscript });
            summands.extend((!is_last).then(Vec::new));
            start = end;
        }
    }
    let mut lines: Vec<Text> = Vec::new();
    for summand in summands.into_iter().map(|runs| Text { runs, size }) {
        match lines.last_mut() {
            Some(line) if line.width() + summand.width() <= width => {
                line.runs = joined(line.runs.drain(..).chain(summand.runs));
            }
            _ => lines.push(summand),
        }
    }
    lines
}

/// Merges each run that has no subscript with the next.
pub fn joined(runs: impl IntoIterator<Item = Run>) -> Vec<Run> {
    let mut merged: Vec<Run> = Vec::new();
    for run in runs {
        match merged.last_mut() {
            Some(last) if last.subscript.is_empty() => {
                last.base.push_str(&run.base);
                last.subscript = run.subscript;
            }
            _ => merged.push(run),
        }
    }
    merged
}

pub fn literal(text: &str) -> Run {
    Run { base: text.to_owned(), subscript: String::new() }
}

fn symbol_run(name: &str) -> Run {
    let (head, tail) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    let letter = greek(head).or_else(|| head.parse().ok());
    let is_subscript = tail.chars().all(|c| c.is_alphanumeric() || c == '_');
    match letter.filter(|_| is_subscript) {
        Some(letter) => {
            Run { base: letter.into(), subscript: tail.trim_matches('_').replace('_', ",") }
        }
        None => literal(name),
    }
}

fn greek(name: &str) -> Option<char> {
    let index = GREEK.iter().position(|letter| letter.eq_ignore_ascii_case(name))?;
    let first = if name.starts_with(char::is_uppercase) { 'Α' } else { 'α' };
    let is_acronym = name.chars().skip(1).any(char::is_uppercase);
    char::from_u32(first as u32 + index as u32).filter(|_| !is_acronym)
}

/// Each token of a formula, and all that follows it.
pub fn tokens(source: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = source;
    std::iter::from_fn(move || {
        let token;
        (token, rest) = rest.split_at(token_length(rest));
        (!token.is_empty()).then_some((token, rest))
    })
}

/// Of the numeral, the name with its path, or the single other character that `text` starts with.
fn token_length(text: &str) -> usize {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_numeral = text.starts_with(|c: char| c.is_ascii_digit());
    let continues = |&(at, c): &(usize, char)| {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let digit_follows = after.starts_with(|c: char| c.is_ascii_digit());
        match c {
            '.' => is_numeral && digit_follows,
            '-' => is_numeral && digit_follows && before.ends_with('e'),
            ':' => !is_numeral && (after.starts_with(':') || before.ends_with(':')),
            _ => is_word(c),
        }
    };
    match text.char_indices().find(|next| !continues(next)) {
        Some((0, c)) => c.len_utf8(),
        Some((end, _)) => end,
        None => text.len(),
    }
}

/// A token, or a whole bracket or call that has been closed.
#[derive(Debug)]
struct Term {
    source: String,
    runs: Vec<Run>,
}

#[derive(Debug, Default)]
struct Reader {
    terms: Vec<Term>,
}

impl Reader {
    fn read(&mut self, token: &str, rest: &str) {
        let last = self.terms.last().map_or("", |term| term.source.as_str());
        let is_letter = |c: char| c.is_alphabetic();
        let run = match token {
            " " if matches!(last, "*" | "/") || rest.starts_with(['*', '/', '.']) => return,
            ")" => return self.close_bracket(),
            "*" => literal("·"),
            "-" if !(last.ends_with(is_letter) && rest.starts_with(is_letter)) => literal("−"),
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => {
                literal(token.strip_suffix(".0").unwrap_or(token))
            }
            _ => match token.rsplit("::").next().filter(|name| !name.is_empty()).unwrap_or(token) {
                "PI" => literal("π"),
                "TAU" if last == "/" || rest.starts_with('.') => literal("(2π)"),
                "TAU" => literal("2π"),
                name => symbol_run(name),
            },
        };
        self.terms.push(Term { source: token.to_owned(), runs: vec![run] });
    }

    /// Makes one term of a bracket, and of a method call such as `x.exp()` makes `exp(x)`.
    fn close_bracket(&mut self) {
        let Some(open) = self.terms.iter().rposition(|term| term.source == "(") else {
            return self.terms.push(Term { source: ")".to_owned(), runs: vec![literal(")")] });
        };
        let inside: Vec<_> = self.terms.drain(open..).skip(1).collect();
        let source: String = inside.iter().map(|term| term.source.as_str()).collect();
        let arguments: Vec<_> = inside.into_iter().flat_map(|term| term.runs).collect();
        let bracket = |runs: &[Run]| [&[literal("(")], runs, &[literal(")")]].concat();
        let term = match &self.terms[..] {
            [.., receiver, dot, method] if dot.source == "." => {
                let runs = call(receiver, &method.source, &source, &arguments);
                self.terms.truncate(open - 3);
                Term { source: "call()".to_owned(), runs }
            }
            [.., function] if function.source.ends_with(char::is_alphanumeric) => {
                let runs = [&function.runs[..], &bracket(&arguments)].concat();
                self.terms.pop();
                Term { source: "call()".to_owned(), runs }
            }
            _ => Term { source: format!("({source})"), runs: bracket(&arguments) },
        };
        self.terms.push(term);
    }
}

fn call(receiver: &Term, method: &str, source: &str, arguments: &[Run]) -> Vec<Run> {
    let runs = &receiver.runs[..];
    let is_power = runs.last().is_some_and(|run| run.base.ends_with(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)));
    if let ("powi", Ok(power), false) = (method, source.parse::<i32>(), is_power) {
        return [runs, &[literal(&superscript(&power.to_string()))]].concat();
    }
    let unbracketed = if receiver.source.starts_with('(') && runs.len() > 1 {
        &runs[1..runs.len() - 1]
    } else {
        runs
    };
    let name = if method.starts_with("pow") { "pow" } else { method };
    let comma = literal(if arguments.is_empty() { "" } else { ", " });
    [&[literal(name), literal("(")], unbracketed, &[comma], arguments, &[literal(")")]].concat()
}

#[cfg(test)]
mod tests;
