//! The years within which a work was written.

use std::fmt;
use std::str::FromStr;

/// No year is further from the turn of the era, so a longer number is a slip.
const FURTHEST: i32 = 3000;

/// A span of years, both ends included. Years BC are negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Years {
    pub first: i32,
    pub last: i32,
}

/// How one work's date stands to another's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Precedence {
    Earlier,
    Later,
    Overlapping,
    /// One of the two has no date.
    Unknown,
}

impl Precedence {
    /// How `own` stands to `other`.
    pub fn of(own: Option<Years>, other: Option<Years>) -> Precedence {
        match own.zip(other) {
            None => Precedence::Unknown,
            Some((own, other)) if own.last < other.first => Precedence::Earlier,
            Some((own, other)) if own.first > other.last => Precedence::Later,
            Some(_) => Precedence::Overlapping,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Precedence::Earlier => "earlier",
            Precedence::Later => "later",
            Precedence::Overlapping => "overlapping",
            Precedence::Unknown => "unknown",
        }
    }
}

impl Years {
    pub fn contains(self, other: Years) -> bool {
        self.first <= other.first && other.last <= self.last
    }

    /// The chance that a text of these years is older than one of `other`, if any year is as likely.
    pub fn chance_of_preceding(self, other: Years) -> f32 {
        let len = |years: Years| (years.last - years.first + 1) as f32;
        let share_after =
            |year: i32| (((other.last - year) as f32 + 0.5) / len(other)).clamp(0.0, 1.0);
        (self.first..=self.last).map(share_after).sum::<f32>() / len(self)
    }

    pub fn joined(self, other: Years) -> Years {
        Years { first: self.first.min(other.first), last: self.last.max(other.last) }
    }

    /// As [`Years::from_str`], but `..65` and `65..` leave an end open.
    pub fn parse_open(text: &str) -> Result<Years, String> {
        if let Some(last) = text.strip_prefix("..") {
            return Ok(Years { first: -FURTHEST, last: last.parse::<Years>()?.last });
        }
        match text.strip_suffix("..") {
            Some(first) => Ok(Years { first: first.parse::<Years>()?.first, last: FURTHEST }),
            None => text.parse(),
        }
    }
}

/// One end of a span, as it was written.
struct WrittenYear {
    number: i32,
    /// -1 for BC and 1 for AD, if it says which.
    sign: Option<i32>,
}

impl WrittenYear {
    /// `text` is in lower case, without spaces or full stops.
    fn parse(text: &str) -> Option<WrittenYear> {
        let mut abouts = ["circa", "ca", "c", "~"].into_iter();
        let text = abouts.find_map(|about| text.strip_prefix(about)).unwrap_or(text);
        let is_digit = |c: char| c.is_ascii_digit();
        let (before, rest) = text.split_at(text.find(is_digit)?);
        let (digits, after) = rest.split_at(rest.find(|c| !is_digit(c)).unwrap_or(rest.len()));
        let sign = match (before, after) {
            ("", "") => None,
            ("-" | "bc" | "bce", "") | ("", "bc" | "bce") => Some(-1),
            ("ad", "") | ("", "ad" | "ce") => Some(1),
            _ => return None,
        };
        let number = digits.parse().ok().filter(|&number| number <= FURTHEST)?;
        Some(WrittenYear { number, sign })
    }
}

/// The two ends of a span. A dash at the very start is a minus sign.
fn ends(text: &str) -> (&str, &str) {
    let dash = text.match_indices('-').map(|(at, _)| at).find(|&at| at > 0);
    dash.map_or((text, text), |at| (&text[..at], &text[at + 1..]))
}

impl FromStr for Years {
    type Err = String;

    /// Reads `65`, `AD 60-65`, `c. 29–19 BC`, `8 BC-AD 2` or `-29..-19`.
    fn from_str(text: &str) -> Result<Years, String> {
        let dashed = text.to_lowercase().replace("..", "-").replace(" to ", "-");
        let mut plain = dashed.replace(['–', '—', '−', '‑'], "-");
        plain.retain(|c| !c.is_whitespace() && c != '.');
        let (first, last) = ends(&plain);
        let Some((first, last)) = WrittenYear::parse(first).zip(WrittenYear::parse(last)) else {
            return Err(format!(
                "`{text}` is no year or span of years; write them as 65, 60-65, 29-19 BC or \
                 8 BC-AD 2"
            ));
        };
        let years = Years {
            first: first.number * first.sign.or(last.sign).unwrap_or(1),
            last: last.number * last.sign.unwrap_or(1),
        };
        if years.first > years.last {
            return Err(format!(
                "`{text}` ends before it starts; write both years in full, with BC after them if \
                 that is meant"
            ));
        }
        Ok(years)
    }
}

impl fmt::Display for Years {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Years { first, last } if first == last && first < 0 => write!(f, "{} BC", -first),
            Years { first, last } if first == last => write!(f, "AD {first}"),
            Years { first, last } if last < 0 => write!(f, "{}–{} BC", -first, -last),
            Years { first, last } if first < 0 => write!(f, "{} BC–AD {last}", -first),
            Years { first, last } => write!(f, "AD {first}–{last}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_of_preceding_is_that_of_two_years_drawn_at_random() {
        let chance = |own: &str, other: &str| {
            own.parse::<Years>().unwrap().chance_of_preceding(other.parse().unwrap())
        };
        assert_eq!(
            [chance("10-20", "21-30"), chance("21-30", "10-20"), chance("65", "65")],
            [1.0, 0.0, 0.5]
        );
        assert_eq!(chance("1-2", "2-3"), 0.875);
    }

    #[test]
    fn years_are_read_as_people_write_them_and_as_they_are_printed() {
        for (text, first, last) in [
            ("65", 65, 65),
            ("A.D. 60 – 65", 60, 65),
            ("c. 29-19 B.C.", -29, -19),
            ("8 BCE to 2 CE", -8, 2),
            ("50BC-14", -50, 14),
            ("-29..-19", -29, -19),
            ("-50-14", -50, 14),
            ("-44", -44, -44),
        ] {
            let years = Years { first, last };
            assert_eq!(text.parse(), Ok(years), "{text}");
            assert_eq!(years.to_string().parse(), Ok(years));
        }
        for text in ["", "-", "29-19", "1338-74", "12-Jan", "45000", "1st c.", "AD 5 BC", "1-2-3"] {
            assert!(text.parse::<Years>().is_err(), "{text}");
        }
        assert_eq!(Years::parse_open("..19 BC").map(|years| years.last), Ok(-19));
        assert_eq!(Years::parse_open("65..").map(|years| years.first), Ok(65));
    }

    #[test]
    fn works_that_share_a_year_overlap() {
        let years = |text: &str| text.parse().ok();
        assert_eq!(Precedence::of(years("55-60"), years("60-65")), Precedence::Overlapping);
        assert_eq!(Precedence::of(years("29-19 BC"), years("60-65")), Precedence::Earlier);
        assert_eq!(Precedence::of(years("66"), years("60-65")), Precedence::Later);
        assert_eq!(Precedence::of(years("66"), None), Precedence::Unknown);
    }
}
