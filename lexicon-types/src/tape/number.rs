//! Telling from its digits whether a JSON number is an integer.

/// Whether `number`, which is valid JSON, has no fractional part.
///
/// The nearest float cannot say: it rounds `1e-999` to 0, and drops the half of
/// `4503599627370496.5`.
pub(super) fn is_whole_number(number: &str) -> bool {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let whole = whole.trim_start_matches('-');
    let digits = whole.bytes().chain(fraction.bytes());
    let trailing_zeros = digits.rev().take_while(|&digit| digit == b'0').count();
    if trailing_zeros == whole.len() + fraction.len() {
        return true;
    }
    let Ok(exponent) = exponent.parse::<i64>() else {
        // No input has enough digits to make up for an exponent past 64 bits.
        return !exponent.starts_with('-');
    };
    let decimal_places = fraction.len() as i64 - trailing_zeros as i64;
    exponent >= decimal_places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digits_decide_and_not_the_nearest_float() {
        let whole = ["7", "-0.0", "1.000", "1.5e1", "1200E-2", "1e+3", "0e-99999999999999999999"];
        for number in whole {
            assert!(is_whole_number(number), "{number}");
        }
        let fractional = [
            "0.5",
            "1e-999",
            "1.55e1",
            "1200e-3",
            "4503599627370496.5",
            "-1.00000000000000000001",
            "1e-99999999999999999999",
        ];
        for number in fractional {
            assert!(!is_whole_number(number), "{number}");
        }
    }
}
