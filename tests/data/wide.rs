use epiode::data::Table;

use crate::assert_says;

/// The layout of the World Bank's downloads, with made-up figures.
const WORLD_BANK: &str = "\u{feff}\"Data Source\",\"World Development Indicators\",\r\n\r\n\
\"Last Updated Date\",\"2024-02-21\",\r\n\r\n\
\"Country Name\",\"Country Code\",\"Indicator Name\",\"Indicator Code\",\"1989\",\"1990\",\"1991\",\"1992\",\r\n\
\"Aruba\",\"ABW\",\"Prevalence, total (%)\",\"SH.X\",\"\",\"\",\"\",\"\",\r\n\
\"Kenya\",\"KEN\",\"Prevalence, total (%)\",\"SH.X\",\"\",\"1.5\",\"2\",\"\",\r\n\
\"Korea, Rep.\",\"KOR\",\"Prevalence, total (%)\",\"SH.X\",\"0.1\",\"0.1\",\"0.2\",\"0.3\",\r\n";

#[test]
fn a_row_by_name_or_code() {
    let table = Table::parse(WORLD_BANK).unwrap();
    assert_eq!(table.columns()[..2], ["Country Name", "Country Code"]);
    for label in ["Kenya", "kenya", "KEN"] {
        let series = table.row(label).unwrap();
        assert_eq!((series.times(), series.values()), (&[1990.0, 1991.0][..], &[1.5, 2.0][..]));
    }
    assert_eq!(table.row("korea, rep.").unwrap().name(), "Korea, Rep.");
    assert_says(table.row("Aruba"), &["`Aruba` has no values"]);
    assert_says(table.row("Keyna"), &["no row `Keyna`", "Aruba, Kenya"]);
}

#[test]
fn other_wide_layouts() {
    for file in [
        "country,1990,1991\nKenya,1.5,2\n",
        ";1991;1990\nPeru;1;1\nKenya;2;1,5\n",
        "country,X1990,X1991\nKenya,1.5,2\n",
        "1990,1991,country\n1.5,2,Kenya\n",
        "country,1990,flag,1991,Total\nKenya,1.5,e,2,3.5\n",
        "Name,1990 [YR1990],1991 [YR1991],1992 [YR1992]\nAruba,..,..,..\nKenya,1.5,2,..\n,,,\nLast Updated: 02/21/2024,,,\n",
        "```\nname,1990,1991\nAruba,,\nKenya,1.5,2\n```\n",
        "name,1990,1991,1992\nAruba,<0.1,<0.1,<0.1\nPeru,1,2,3\nFiji,,,\nKenya,1.5,2,\nMali,1,2,3\n",
        "Details,Values,\ncountry,1990,1991\nKenya,1.5,2\n",
    ] {
        let series =
            Table::parse(file).unwrap().row("Kenya").unwrap_or_else(|e| panic!("{file}{e}"));
        assert_eq!(
            (series.times(), series.values()),
            (&[1990.0, 1991.0][..], &[1.5, 2.0][..]),
            "{file}"
        );
    }
}

#[test]
fn dates_as_columns() {
    let table = Table::parse("Province,Country,Lat,1/22/20,2/1/20\n,Kenya,-0.02,0,4\n").unwrap();
    let series = table.row("Kenya").unwrap();
    assert_eq!((series.origin(), series.times()), (Some("2020-01-22"), &[0.0, 10.0][..]));
}

#[test]
fn a_label_on_two_rows_needs_a_filter() {
    let table = Table::parse("country,sex,1990,1991\nKenya,f,1,2\nKenya,m,3,4\n").unwrap();
    assert_says(table.row("Kenya"), &["lines 2 and 3", ".filter("]);
    assert_eq!(table.filter("sex", "m").row("Kenya").unwrap().values(), [3.0, 4.0]);
}

#[test]
fn faults_in_a_wide_table() {
    for (file, part) in [
        ("country,1990,199I,1992\nKenya,1,2,3\n", "line 1, column 3"),
        ("country,1990,1991,1992*\nKenya,1,2,3\n", "line 1, column 4"),
        ("country,1990,1991,1991\nKenya,1,2,3\n", "columns 3 and 4"),
        ("country,1990,1991\nKenya,1,x\n", "line 2, column 3 (`1991`): `x`"),
        ("country,1990,1991\nKenya,1,200,3\n", "line 2 has 4 cells"),
        ("country,year,cases\nKenya,1990,3\nKenya,1991,4\n", ".series("),
    ] {
        assert_says(Table::parse(file).unwrap().row("Kenya"), &[part]);
    }
}
