use epiode::data::{DecimalMark, Table};

use crate::{assert_says, cases};

fn file(separator: char, cells: &[&str]) -> String {
    let rows: String =
        (1..).zip(cells).map(|(day, cell)| format!("{day}{separator}\"{cell}\"\n")).collect();
    format!("day{separator}cases\n{rows}")
}

#[test]
fn national_spellings() {
    let columns: [(&[&str], &[f64]); 14] = [
        (&["1234.5", "-2", "+3.", ".5"], &[1234.5, -2.0, 3.0, 0.5]),
        (&["1234,5", "−2,25"], &[1234.5, -2.25]),
        (&["1,234.5", "1,200"], &[1234.5, 1200.0]),
        (&["1.234,5", "1.200"], &[1234.5, 1200.0]),
        (&["1,234,567", "1,200"], &[1_234_567.0, 1200.0]),
        (&["1.234.567", "1.200"], &[1_234_567.0, 1200.0]),
        (&["0,125", "1,200"], &[0.125, 1.2]),
        (&["1 234,5", "1\u{a0}200", "12\u{202f}000"], &[1234.5, 1200.0, 12_000.0]),
        (&["1'234.5", "1’200"], &[1234.5, 1200.0]),
        (&["12,34,567"], &[1_234_567.0]),
        (&["1.5E+03", "2e-3"], &[1500.0, 0.002]),
        (&["1,5E+03"], &[1500.0]),
        (&["１２．５", "007"], &[12.5, 7.0]),
        (&["4.8%", "10 %"], &[4.8, 10.0]),
    ];
    for (cells, expected) in columns {
        for separator in [',', ';', '\t'] {
            assert_eq!(cases(file(separator, cells)).unwrap().values(), expected);
        }
    }
}

#[test]
fn decimal_commas_do_not_pass_for_separators() {
    let series = cases("Flu, boys, 1978\nday;cases;rate, %\n0,5;1,5;2,5\n1,5;2,25;3,5\n").unwrap();
    assert_eq!((series.times(), series.values()), (&[0.5, 1.5][..], &[1.5, 2.25][..]));
}

#[test]
fn a_lone_mark_before_three_digits_is_ambiguous() {
    for (separator, cell) in
        [(',', "1,200"), (';', "1,200"), (';', "1.200"), ('\t', "1.200"), (',', "1.200")]
    {
        let file = file(separator, &["950", cell]);
        assert_says(cases(&file), &["line 3, column 2", cell, "ambiguous", "decimal_mark"]);
        let read = |mark| {
            let table = Table::options().decimal_mark(mark).parse(&file).unwrap();
            table.series("day", "cases").unwrap().values()[1]
        };
        let expected = if cell.contains(',') { (1200.0, 1.2) } else { (1.2, 1200.0) };
        assert_eq!((read(DecimalMark::Point), read(DecimalMark::Comma)), expected);
    }
}

#[test]
fn the_rest_of_the_file_settles_the_mark() {
    assert_eq!(cases("day;cases;rate\n1;1.200;4,8\n").unwrap().values(), [1200.0]);
    assert_eq!(cases("day;cases;rate\n1;1.200;4.8\n").unwrap().values(), [1.2]);
    assert_eq!(cases("day,cases\n1,1.200\n2,3.375\n").unwrap().values(), [1.2, 3.375]);
    assert_says(cases("day;cases;month\n1;1.200;10.2024\n"), &["ambiguous"]);
    assert_says(cases("day;cases;a;b\n1;1.200;4.8;4,8\n"), &["ambiguous"]);
}

#[test]
fn what_is_not_a_number_is_never_a_gap() {
    for cell in [
        "about 8", "8*", "<5", "-", "#DIV/0!", "inf", "1e999", "1,20,0", "1 2", "5²", "8 kg",
        "(8)", "2,5", "8%",
    ] {
        let file = file(';', &["1.5", "2.5", cell]);
        assert_says(cases(file), &["line 4, column 2 (`cases`)", &format!("`{cell}`")]);
    }
}
