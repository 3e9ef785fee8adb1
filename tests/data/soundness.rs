//! What must hold of whatever is read. The seeded tests and the fuzzer share it.

use epiode::Series;
use epiode::data::{Labels, LessThan, Table, TimeFormat, Weeks};

fn is_sound(series: &Series) -> bool {
    let (times, values) = (series.times(), series.values());
    !times.is_empty()
        && times.len() == values.len()
        && times.is_sorted_by(|a, b| a < b)
        && times.iter().chain(values).chain(series.gaps()).all(|x| x.is_finite())
}

pub fn reads_soundly_or_fails(bytes: &[u8]) -> bool {
    let options =
        [Table::options(), Table::options().time_format(TimeFormat::YearWeek).origin("9999-12-31")];
    options.iter().flat_map(|options| options.parse(bytes)).all(|table| {
        let names = table.columns();
        let (first, last) = (names.first().unwrap_or(&""), names.last().unwrap_or(&""));
        let filtered = table.filter(first, "1").series("day", "cases");
        [table.series(first, last), table.row("day"), filtered].iter().flatten().all(is_sound)
    })
}

pub fn adds_up_soundly_or_fails(bytes: &[u8]) -> bool {
    Table::options().less_than(LessThan::Limit).parse(bytes).into_iter().all(|table| {
        let names = table.columns();
        let (first, last) = (names.first().unwrap_or(&""), names.last().unwrap_or(&""));
        let series = [
            table.summed().series(first, last),
            table.total(),
            table.weekly(first, last, last, Weeks::Mmwr),
            table.weekly_counts(first, Weeks::Iso),
        ];
        let entries = table.matrix(first, first, last).and_then(|matrix| matrix.column(0));
        series.iter().flatten().all(is_sound)
            && [table.column(last), entries].iter().flatten().flatten().all(|x| x.is_finite())
    })
}

pub fn is_a_sound_matrix_or_fails(bytes: &[u8]) -> bool {
    let labelled = [Labels::None, Labels::Rows, Labels::Columns, Labels::Both];
    let options = labelled.into_iter().map(|labels| Table::options().labels(labels));
    let mut matrices = options.chain([Table::options()]).flat_map(|own| own.parse_matrix(bytes));
    matrices.all(|matrix| matrix.shape().0 > 0 && matrix.rows().flatten().all(|x| x.is_finite()))
}
