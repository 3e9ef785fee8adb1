use encoding_rs::{
    BIG5, EUC_KR, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};
use epiode::data::Table;

use crate::{assert_clean, assert_says, cases};

#[test]
fn unicode_with_or_without_a_mark() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}day\tcases\r\n1\t3\r\n2\t8\r\n3\t26\r\n");
        assert_clean(&text);
        assert_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
}

#[test]
fn legacy_code_pages() {
    let files = [
        (WINDOWS_1252, "année", "décès", "Côte d’Ivoire"),
        (WINDOWS_1250, "dzień", "liczba zakażeń", "województwo śląskie"),
        (WINDOWS_1251, "день", "число случаев", "Москва"),
        (SHIFT_JIS, "経過日数", "新規の感染者数", "東京都"),
        (GBK, "天数", "新增确诊病例", "湖北省"),
        (BIG5, "天數", "新增確診病例", "台北市"),
        (EUC_KR, "날짜", "신규 확진자", "서울특별시"),
    ];
    for (encoding, time, value, place) in files {
        let text = format!("{time};place;{value}\n1;{place};3\n2;{place};8\n1;other;5\n");
        let table = Table::parse(encoding.encode(&text).0).unwrap();
        let series = table.filter("place", place).series(time, value).unwrap();
        assert_eq!((series.name(), series.values()), (value, &[3.0, 8.0][..]));
    }
}

#[test]
fn a_wrong_guess_names_the_option_that_mends_it() {
    let file = MACINTOSH.encode("day,décès\n1,3\n").0;
    assert_says(Table::parse(&file).unwrap().series("day", "décès"), &["taken for", ".encoding("]);
    let table = Table::options().encoding("macintosh").parse(&file).unwrap();
    assert_eq!(table.series("day", "décès").unwrap().values(), [3.0]);
    assert_says(Table::options().encoding("klingon").parse(&file), &["`encoding`", "klingon"]);
}

#[test]
fn stray_legacy_bytes() {
    let file = ["année,décès,who\n1,3,Zo".as_bytes(), b"\xeb\n"].concat();
    let table = Table::parse(file).unwrap().filter("who", "Zoë");
    assert_eq!(table.series("année", "décès").unwrap().values(), [3.0]);
    assert_eq!(cases(b"day;cases\n1;1\xa0200\n").unwrap().values(), [1200.0]);
}

#[test]
fn names_match_in_any_typography() {
    let spellings = [
        ("IN BED ", "in bed"),
        ("in_bed", "In bed"),
        ("InBed", "in-bed"),
        ("in.bed", "in\u{a0}bed"),
        ("\"in\nbed\"", "in bed"),
        ("de\u{301}ce\u{300}s", "DÉCÈS"),
        ("ｃａｓｅｓ（ｎ）", "cases (n)"),
        ("boys’ cases", "boys' cases"),
        ("aged 15–49", "Aged 15-49"),
    ];
    for (written, asked) in spellings {
        let table = Table::parse(format!("day,{written}\n1,3\n")).unwrap();
        assert_eq!(table.series("day", asked).unwrap().values(), [3.0], "{written}");
    }
}

#[test]
fn marks_that_carry_meaning_keep_names_apart() {
    let labels = ["1-4", "1.4", "14", "-14", "HIV", "HIV-", "HIV+"];
    let rows: String = (0..).zip(labels).map(|(k, label)| format!("{label},1,{k}\n")).collect();
    let table = Table::parse(format!("group,day,cases\n{rows}")).unwrap();
    for (k, label) in (0..).zip(labels) {
        let series = table.filter("group", label).series("day", "cases").unwrap();
        assert_eq!(series.values(), [f64::from(k)]);
    }
    let table = Table::parse("t,T,s\n1,20,3\n").unwrap();
    assert_eq!(table.series("t", "T").unwrap().values(), [20.0]);
}
