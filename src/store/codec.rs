//! Encodes metadata. This is the only module that knows `bincode`.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// A length in the input can ask for no more memory than this.
const LIMIT: usize = 1 << 28;

pub(super) fn encode(value: &impl Serialize) -> Result<Vec<u8>, String> {
    bincode::serde::encode_to_vec(value, bincode::config::standard())
        .map_err(|error| error.to_string())
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    let config = bincode::config::standard().with_limit::<LIMIT>();
    let decoded = bincode::serde::decode_from_slice(bytes, config);
    decoded.map(|(value, _)| value).map_err(|error| error.to_string())
}

/// Metadata that may gain fields.
pub(super) fn json(value: &impl Serialize) -> crate::Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(|error| crate::Error::Index(error.to_string()))
}
