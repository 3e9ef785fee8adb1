//! One line of text, perhaps with subscripts, and how wide it is.

/// Longer text ends in an ellipsis, so that no label can make a picture huge.
const MOST_CHARACTERS: usize = 300;

/// Advances of DejaVu Sans from the space to the tilde, in hundredths of the font size.
const ASCII_WIDTHS: [u8; 95] = [
    32, 40, 46, 84, 64, 95, 78, 27, 39, 39, 50, 84, 32, 36, 32, 34, 64, 64, 64, 64, 64, 64, 64, 64,
    64, 64, 34, 34, 84, 84, 84, 53, 100, 68, 69, 70, 77, 63, 58, 77, 75, 29, 29, 66, 56, 86, 75,
    79, 60, 79, 69, 63, 61, 73, 68, 99, 69, 61, 69, 39, 34, 39, 84, 50, 50, 61, 63, 55, 63, 62, 35,
    63, 63, 28, 28, 58, 28, 97, 63, 61, 63, 63, 41, 52, 39, 63, 59, 82, 59, 59, 52, 64, 34, 64, 84,
];

/// A stretch of text on the baseline, and the subscript that follows it, which may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    pub base: String,
    pub subscript: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub runs: Vec<Run>,
    pub size: u32,
}

impl Text {
    pub fn plain(text: &str, size: u32) -> Self {
        Self { runs: vec![Run { base: printable(text), subscript: String::new() }], size }
    }

    /// The lines of a paragraph, broken at line ends and at spaces to fit `width` where it can.
    pub fn wrapped(text: &str, size: u32, width: f64) -> Vec<Self> {
        let mut lines = Vec::new();
        for paragraph in shortened(text).lines() {
            let mut line = String::new();
            for word in paragraph.split_inclusive(' ') {
                let needed = width_of(&line, size) + width_of(word.trim_end(), size);
                if needed > width && !line.is_empty() {
                    lines.push(Self::plain(std::mem::take(&mut line).trim_end(), size));
                }
                line.push_str(word);
            }
            lines.push(Self::plain(&line, size));
        }
        lines
    }

    /// Unicode has subscript digits but few such letters, so those follow an underscore.
    pub fn to_unicode(&self) -> String {
        let lowered = |c: char| c.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit));
        let run = |Run { base, subscript }: &Run| {
            let digits: Option<String> = subscript.chars().map(lowered).collect();
            digits.map_or_else(|| format!("{base}_{subscript}"), |digits| format!("{base}{digits}"))
        };
        self.runs.iter().map(run).collect()
    }

    pub fn subscript_size(&self) -> u32 {
        (self.size * 3).div_ceil(4)
    }

    pub fn width(&self) -> f64 {
        let small = self.subscript_size();
        self.runs
            .iter()
            .map(|run| width_of(&run.base, self.size) + width_of(&run.subscript, small))
            .sum()
    }

    pub fn height(&self) -> f64 {
        1.3 * f64::from(self.size)
    }
}

/// The width in DejaVu Sans. The fonts that an SVG viewer may fall back on are no wider.
pub fn width_of(text: &str, size: u32) -> f64 {
    let advance = |character: char| match character {
        ' '..='~' => ASCII_WIDTHS[character as usize - 32],
        '·' | '\u{a0}' | 'ι' => 32,
        '²' | '³' | '¹' | '⁰'..='⁹' | '₀'..='₉' => 40,
        '⁻' | '–' => 53,
        '−' | '×' | 'ω' => 84,
        'α'..='ψ' => 62,
        '\u{2014}'.. => 100,
        _ => 68,
    };
    text.chars().map(|character| f64::from(advance(character))).sum::<f64>() * f64::from(size)
        / 100.0
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Puts spaces for the characters that XML forbids or that would break the line.
pub fn printable(text: &str) -> String {
    shortened(text).replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// An integer's numeral, raised.
pub fn superscript(numeral: &str) -> String {
    let raised = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    numeral.chars().map(|c| c.to_digit(10).map_or('⁻', |digit| raised[digit as usize])).collect()
}
