//! What is known of a passage's metre.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::latin::metre::{Scanner, Scansion, scan_alone};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) enum Scan {
    #[default]
    Prose,
    /// A line of verse that is in none of the metres scanned.
    Unscanned,
    Scanned(Scansion),
}

/// The bytes that stand for the two variants without a scansion. No metre has these numbers.
const PROSE: u8 = 0xff;
const UNSCANNED: u8 = 0xfe;

impl Scan {
    pub fn scansion(&self) -> Option<&Scansion> {
        match self {
            Scan::Scanned(scansion) => Some(scansion),
            _ => None,
        }
    }

    /// What becomes of it when the passage's text is emended.
    pub fn emended(&self, text: &str) -> Scan {
        match self {
            Scan::Prose => Scan::Prose,
            Scan::Scanned(old) => {
                let new = Scanner::embedded().scan_like(old, text).or_else(|| scan_alone(text));
                new.map_or(Scan::Unscanned, Scan::Scanned)
            }
            Scan::Unscanned => scan_alone(text).map_or(Scan::Unscanned, Scan::Scanned),
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Scan::Prose => vec![PROSE],
            Scan::Unscanned => vec![UNSCANNED],
            Scan::Scanned(scansion) => scansion.to_bytes(),
        }
    }

    /// What this release cannot read, such as a later one's metre, counts as unscanned.
    pub fn from_bytes(bytes: &[u8]) -> Scan {
        match bytes {
            [PROSE] => Scan::Prose,
            [UNSCANNED] => Scan::Unscanned,
            _ => Scansion::from_bytes(bytes).map_or(Scan::Unscanned, Scan::Scanned),
        }
    }
}

/// The fields `metre` and `pattern`.
impl Serialize for Scan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;

        fields.serialize_entry("metre", &self.scansion().map(|line| line.metre.name()))?;
        fields.serialize_entry("pattern", &self.scansion().and_then(Scansion::pattern))?;
        fields.end()
    }
}
