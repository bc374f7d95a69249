//! Releases of OCaml.

use std::fmt;
use std::str::FromStr;

/// A release of OCaml, whose standard library an analysis is to assume.
///
/// ```
/// let version: polysize::OcamlVersion = "5.3.0".parse()?;
/// assert!(version > "4.14".parse()?);
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct OcamlVersion(u8, u8);

impl OcamlVersion {
    const OLDEST: Self = Self(4, 8);
    const NEWEST: Self = Self(5, 3);
}

impl fmt::Display for OcamlVersion {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self(major, minor) = *self;
        // Before 5.0 a minor number had two digits.
        write!(formatter, "{major}.{minor:0digits$}", digits = if major < 5 { 2 } else { 1 })
    }
}

impl FromStr for OcamlVersion {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers: Result<Vec<u8>, _> = text.split('.').map(str::parse).collect();
        match numbers.as_deref() {
            Ok(&[major, minor] | &[major, minor, _])
                if (Self::OLDEST..=Self::NEWEST).contains(&Self(major, minor)) && minor <= 14 =>
            {
                Ok(Self(major, minor))
            }
            _ => Err("a version from 4.08 to 5.3 is needed".into()),
        }
    }
}
