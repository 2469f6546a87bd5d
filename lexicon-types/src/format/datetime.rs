//! Datetimes, and their conversions to and from chrono.

use std::cmp::Ordering;

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, Offset, SecondsFormat, TimeZone, Utc};
use lexicon_schema::__private::parse_datetime;
use lexicon_schema::FormatError;

/// The argument that makes chrono write UTC as `Z`, and not as `+00:00`.
pub(super) const USE_Z: bool = true;

lexicon_schema::__format_type! {
    /// A date and time with a zone, such as `1985-04-12T23:20:50.123Z`.
    ///
    /// It keeps its spelling, because a record's CID depends on it. Two spellings of one instant
    /// are therefore not equal; compare [`to_chrono`](Self::to_chrono) for that. Datetimes sort by
    /// instant, and then by text.
    ///
    /// ```
    /// use lexicon_types::{Datetime, chrono};
    ///
    /// let noon: Datetime = "2026-01-01T12:00:00-10:00".parse()?;
    /// let later = Datetime::try_from(noon.to_chrono() + chrono::TimeDelta::hours(1))?;
    /// assert_eq!(later, "2026-01-01T13:00:00.000-10:00");
    /// # Ok::<(), lexicon_types::FormatError>(())
    /// ```
    Datetime, unordered
}

impl Datetime {
    /// The instant and its offset. Digits past nanoseconds are dropped.
    pub fn to_chrono(&self) -> DateTime<FixedOffset> {
        let convert = || {
            let fields = parse_datetime(self.as_str()).ok()?;
            let [year, month, day] = fields.date;
            let [hour, minute, second] = fields.time;
            NaiveDate::from_ymd_opt(year as i32, month, day)?
                .and_hms_nano_opt(hour, minute, second, fields.nanosecond)?
                .and_local_timezone(FixedOffset::east_opt(fields.offset * 60)?)
                .single()
        };
        convert().expect("chrono's range includes every valid datetime")
    }

    /// The instant in UTC, always with nine digits after the second, so that such texts sort as their
    /// instants do. This is for a database's column. An instant that UTC puts past the year 9999
    /// gives the last instant of that year.
    ///
    /// ```
    /// let noon = lexicon_types::datetime!("2026-01-01T12:00:00-10:00");
    /// assert_eq!(noon.to_sortable(), "2026-01-01T22:00:00.000000000Z");
    /// ```
    pub fn to_sortable(&self) -> String {
        let instant = self.to_chrono().to_utc();
        if instant.year() > 9999 {
            return "9999-12-31T23:59:59.999999999Z".to_owned();
        }
        instant.to_rfc3339_opts(SecondsFormat::Nanos, USE_Z)
    }
}

impl Ord for Datetime {
    fn cmp(&self, other: &Self) -> Ordering {
        self.to_chrono().cmp(&other.to_chrono()).then_with(|| self.0.cmp(&other.0))
    }
}

impl PartialOrd for Datetime {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<Datetime> for DateTime<FixedOffset> {
    fn from(datetime: Datetime) -> Self {
        datetime.to_chrono()
    }
}

impl From<Datetime> for DateTime<Utc> {
    fn from(datetime: Datetime) -> Self {
        datetime.to_chrono().to_utc()
    }
}

/// Writes milliseconds, or as many more digits as the value needs. Fails outside the years 0000 to
/// 9999, and for a leap second.
impl<Tz: TimeZone> TryFrom<DateTime<Tz>> for Datetime {
    type Error = FormatError;

    fn try_from(instant: DateTime<Tz>) -> Result<Self, FormatError> {
        // Historical zones have offsets in seconds, which the format cannot write.
        let whole_minutes = instant.offset().fix().local_minus_utc() % 60 == 0;
        let instant = if whole_minutes { instant.fixed_offset() } else { instant.to_utc().into() };
        let digits = match instant.timestamp_subsec_nanos() {
            0 => SecondsFormat::Millis,
            _ => SecondsFormat::AutoSi,
        };
        instant.to_rfc3339_opts(digits, USE_Z).parse()
    }
}
