use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

/// Bytes that a `.ron` plan spells as one string of hex.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
        let hex: String =
            self.0.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect();
        serializer.serialize_str(&hex)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let hex = String::deserialize(deserializer)?;
        let digit = |pair: &[u8], index: usize| char::from(*pair.get(index)?).to_digit(16);
        hex.as_bytes()
            .chunks(2)
            .map(|pair| Some((digit(pair, 0)? << 4 | digit(pair, 1)?) as u8))
            .collect::<Option<_>>()
            .map(Self)
            .ok_or_else(|| D::Error::custom("expected pairs of hex digits"))
    }
}
