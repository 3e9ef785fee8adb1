use epiode::Series;
use epiode::data::{Table, TimeFormat};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::seeded;

const PIECES: &[&str] = &[
    ",",
    ",",
    ";",
    "\t",
    "\n",
    "\n",
    "\r",
    "\"",
    " ",
    ".",
    "-",
    "/",
    ":",
    "#",
    "%",
    "+",
    "0",
    "1",
    "12",
    "200",
    "2024",
    "0000",
    "9999",
    "e308",
    "day",
    "cases",
    "NA",
    "Jan",
    "W",
    "Q",
    "T",
    "pm",
    "é",
    "１",
    "年",
    "\0",
    "\u{feff}",
    "sep=",
    "Total",
    "2024-01-31",
    "\n1,2\n",
    "\nday,3",
];

fn is_sound(series: &Series) -> bool {
    let (times, values) = (series.times(), series.values());
    !times.is_empty()
        && times.len() == values.len()
        && times.is_sorted_by(|a, b| a < b)
        && times.iter().chain(values).chain(series.gaps()).all(|x| x.is_finite())
}

fn reads_soundly_or_fails(bytes: &[u8]) -> bool {
    let options =
        [Table::options(), Table::options().time_format(TimeFormat::YearWeek).origin("9999-12-31")];
    options.iter().flat_map(|options| options.parse(bytes)).all(|table| {
        let names = table.columns();
        let (first, last) = (names.first().unwrap_or(&""), names.last().unwrap_or(&""));
        let filtered = table.filter(first, "1").series("day", "cases");
        [table.series(first, last), table.row("day"), filtered].iter().flatten().all(is_sound)
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_bytes(bytes in vec(any::<u8>(), 0..200)) {
        prop_assert!(reads_soundly_or_fails(&bytes));
    }

    #[test]
    fn any_pieces_of_tables(
        start in select(&["", "day,cases\n", "day;cases\n1;2\n", "name,1990,"][..]),
        pieces in vec(select(PIECES), 0..24),
    ) {
        prop_assert!(reads_soundly_or_fails((start.to_owned() + &pieces.concat()).as_bytes()));
    }

    #[test]
    fn written_numbers_come_back_to_the_bit(values in vec(prop::num::f64::NORMAL, 1..8), comma: bool) {
        let rows: String = (0..).zip(&values).map(|(day, value)| format!("{day};{value:e}\n")).collect();
        let rows = if comma { rows.replace('.', ",") } else { rows };
        let series = crate::cases(format!("day;cases\n{rows}")).unwrap();
        prop_assert_eq!(series.values(), values);
    }
}
