//! Numbers as a paper prints them, whose digits say how closely they can be compared.

/// Whether `computed`, rounded at the last digit of `printed`, gives `printed`.
///
/// `printed` is a decimal such as `0.0162` or `7.0e-8`; anything else gives `None`.
pub fn rounds_to(computed: f64, printed: &str) -> Option<bool> {
    let value: f64 = printed.parse().ok()?;
    let (digits, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let last_digit = 10_f64.powi(exponent.parse::<i32>().ok()? - decimals as i32);
    // The second term lets an exact tie round either way, whatever its binary form.
    Some((computed - value).abs() <= 0.5 * last_digit + 8.0 * f64::EPSILON * value.abs())
}
