//! What can be the message of an `InvalidRequest`.

/// What [`Error::invalid_request`](super::Error::invalid_request) takes: anything that is
/// `Into<String>`, and the errors listed below, which come from parsing what a caller sent.
///
/// For any other error, give its `to_string()`. `Kind` is always inferred.
// A bound of `Display` would refuse a caller's own `impl Into<String>`, and an impl for every error
// would be ambiguous for an error that converts to `String`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither text nor one of the usual parsing errors",
    note = "give its text: `.map_err(|error| Error::invalid_request(error.to_string()))`"
)]
pub trait IntoMessage<Kind> {
    #[doc(hidden)]
    fn __into_message(self) -> String;
}

/// The `Kind` of what converts to `String`.
#[derive(Debug)]
pub enum Text {}

/// The `Kind` of an error.
#[derive(Debug)]
pub enum Cause {}

impl<T: Into<String>> IntoMessage<Text> for T {
    fn __into_message(self) -> String {
        self.into()
    }
}

macro_rules! causes {
    ($($error:ty,)*) => {$(
        impl IntoMessage<Cause> for $error {
            fn __into_message(self) -> String {
                self.to_string()
            }
        }
    )*};
}

causes! {
    std::array::TryFromSliceError,
    std::char::ParseCharError,
    std::net::AddrParseError,
    std::num::ParseFloatError,
    std::num::ParseIntError,
    std::num::TryFromIntError,
    std::str::ParseBoolError,
    std::str::Utf8Error,
    std::string::FromUtf8Error,
    Box<dyn std::error::Error>,
    Box<dyn std::error::Error + Send + Sync>,
    lexicon_types::Error,
    lexicon_types::FormatError,
    lexicon_types::chrono::ParseError,
    serde_json::Error,
}

#[cfg(test)]
mod tests {
    use std::fmt;

    use crate::server::Error;

    #[derive(Debug)]
    struct Both;

    impl fmt::Display for Both {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("displayed")
        }
    }

    impl std::error::Error for Both {}

    impl From<Both> for String {
        fn from(_: Both) -> String {
            "converted".to_owned()
        }
    }

    #[test]
    fn whatever_converts_to_a_string_is_a_message() {
        fn generic(message: impl Into<String>) -> Error {
            Error::invalid_request(message)
        }
        let pointer: fn(String) -> Error = Error::invalid_request;
        for error in [generic(Both), Error::invalid_request(Both), pointer(Both.into())] {
            assert_eq!(error.to_string(), "InvalidRequest: converted");
        }
    }

    #[test]
    fn a_format_error_is_a_message() {
        let cause = "x".parse::<lexicon_types::Did>().unwrap_err();
        let expected = format!("InvalidRequest: {cause}");
        assert_eq!(Error::invalid_request(cause).to_string(), expected);
    }
}
