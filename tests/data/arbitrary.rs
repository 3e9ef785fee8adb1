use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::seeded;
use crate::soundness::{
    adds_up_soundly_or_fails, is_a_sound_matrix_or_fails, reads_soundly_or_fails,
};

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
    "<",
    " [1-200]",
    "1990_lower",
    "53",
    "2024-01-31",
    "\n1,2\n",
    "\nday,3",
];

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_sums_counts_and_matrices(
        start in select(&["", "day,cases\n2024,1\n", "1 2\n", "name,1990,"][..]),
        pieces in vec(select(PIECES), 0..12),
    ) {
        let text = start.to_owned() + &pieces.concat();
        prop_assert!(adds_up_soundly_or_fails(text.as_bytes()));
        prop_assert!(is_a_sound_matrix_or_fails(text.as_bytes()));
    }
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
