use epiode::data::Table;

use crate::{assert_clean, cases};

#[test]
fn every_separator_line_end_quoting_and_surrounding() {
    let rows = [["Day", "Cases"], ["3", "26"], ["1", "3"], ["2", "8"]];
    let above = [
        "",
        "Influenza, 1978\n\n",
        "Flu; boys\n",
        "# Source: BMJ\n# 1978\n",
        "Updated|2024-02-21\nVersion|2\n",
    ];
    let below = [
        "",
        "\n\n",
        "\n|\n|\n",
        "\nTotal|37\n",
        "\n\nSource: BMJ, 1978\n* provisional",
        "\n\u{1a}",
    ];
    for separator in [",", ";", "\t", "|", ", ", " ; "] {
        for end in ["\n", "\r\n", "\r"] {
            for quote in ["", "\""] {
                let line =
                    |row: [&str; 2]| row.map(|cell| format!("{quote}{cell}{quote}")).join("|");
                let table = rows.map(line).join("\n");
                for (above, below) in above.iter().flat_map(|a| below.map(|b| (a, b))) {
                    assert_clean(
                        format!("{above}{table}{below}").replace('|', separator).replace('\n', end),
                    );
                }
            }
        }
    }
}

#[test]
fn untidy_headers() {
    for header in [
        "sep=,\nday,cases",
        "```\nday,cases",
        "# day,cases",
        "day,cases,",
        "Details,Values\nday,cases",
        "day,cases\n(days),(boys)",
        "day,cases\ndays,per 1000 boys",
        "day,cases\n,-",
        "\"Flu\" in a school\nday,cases",
        "From,1,to,3,of,14\nday,cases",
    ] {
        assert_clean(format!("{header}\n1,3\n2,8\n3,26\n"));
    }
}

#[test]
fn untidy_rows() {
    for file in [
        "day,cases\n1,3\n\n  \n2,8\r\n,\r3,26",
        "day,cases\n1,3,\n2,8,\n3,26,\n",
        "day,cases\n1,3\n2,8,,\n3,26\n",
        "day,cases,note\n1,3\n2,8,\"late,\n\"\"revised\"\"\"\n3,26,5\" of snow\n",
        "day,cases,note\n1,3,a;b\n2,8,c;d\n3,26,e;f\n",
        "day,cases\n1,3\n# recounted\n2,8\n\u{feff}day,cases\n3,26\n",
        "day,cases\n1,3\n2,8\nSubtotal,11\n3,26\nTotal:,37\n",
        "place,day,cases\nx,1,3\nx,2,8\nx,3,26\nTotal,,37\nSource: BMJ, 1978\n",
        "day,cases\n1,3\n2,8\n3,26\n\nPopulation,763\nMasters,20\n",
        "day,cases\n1,3\n2,8\n3,26\n1978 figures are provisional, and may change\n",
        "\"\",\"cases\",\"day\"\n\"1\",3,1\n\"2\",8,2\n\"3\",26,3\n",
        ",,\n,day,cases\n,1,3\n,2,8\n,3,26\0\n",
        "#,day,cases\n#1,1,3\n# 2,2,8\n#N/A,3,26\n",
    ] {
        assert_clean(file);
    }
}

#[test]
fn the_header_is_found_without_hints() {
    for above in ["", "Influenza, 1978\n", "Source,BMJ\nYear,1978\n\n", "Details,\n"] {
        for units in ["", "(days),(boys)\n"] {
            let table = Table::parse(format!("{above}day,cases\n{units}1,3\n2,8\n")).unwrap();
            assert_eq!(table.columns(), ["day", "cases"], "{above:?} {units:?}");
        }
    }
}

#[test]
fn gaps_are_left_out_and_listed() {
    for gap in [",", "", ",NA", ",n/a", ",NaN", ",#N/A", ",..", ",:", ",NULL", ",\"\""] {
        let series = cases(format!("day,cases\n1,3\n2{gap}\n3,26\n")).unwrap();
        assert_eq!((series.times(), series.gaps()), (&[1.0, 3.0][..], &[2.0][..]), "{gap}");
    }
    let table = Table::options().gap("-").gap("-999").parse("t,y\n1,-\n2,-999\n3,-9\n").unwrap();
    assert_eq!(table.series("t", "y").unwrap().values(), [-9.0]);
}

#[test]
fn filters_add_up_and_ignore_faults_in_other_rows() {
    let file =
        "country,sex,year,cases\nKenya,f,1991,8\nKenya,m,1990,4\nPeru,f,199O,?\nKENYA ,F,1990,3\n";
    let table = Table::parse(file).unwrap().filter("Country", "kenya").filter("sex", "f");
    let series = table.series("year", "cases").unwrap();
    assert_eq!((series.times(), series.values()), (&[1990.0, 1991.0][..], &[3.0, 8.0][..]));
}

#[test]
fn options_say_where_the_table_is() {
    let two_tables = "day,cases\n1,3\n\nday,cases\n1,5\n";
    for (options, file, expected) in [
        (Table::options().last_line(2), two_tables, 3.0),
        (Table::options().header_line(4), two_tables, 5.0),
        (Table::options().column_names(["day", "cases"]), "1,7\n", 7.0),
        (Table::options().delimiter(' '), "  day   cases \n  1     9\n", 9.0),
    ] {
        let series = options.parse(file).unwrap().series("day", "cases").unwrap();
        assert_eq!(series.values(), [expected]);
    }
}

#[test]
fn a_file_on_disk() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("école 1978.CSV");
    std::fs::write(&path, "\u{feff}Influenza, 1978\r\n\r\nDay;In bed\r\n4;76\r\n5;225\r\n")
        .unwrap();
    let series = Table::read(&path).unwrap().series("day", "in bed").unwrap();
    assert_eq!((series.name(), series.times()[1], series.values()[1]), ("In bed", 5.0, 225.0));
}
