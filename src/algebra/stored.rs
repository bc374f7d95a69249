//! How the parts of a formula that have no derived encoding are kept in a store.

use borsh::io::{Error, Read, Result, Write};
use borsh::{BorshDeserialize, BorshSerialize};
use num_rational::BigRational;

use super::Number;
use super::size::{Atom, Monomial};

impl BorshSerialize for Monomial {
    fn serialize<W: Write>(&self, writer: &mut W) -> Result<()> {
        self.0.as_slice().serialize(writer)
    }
}

impl BorshDeserialize for Monomial {
    fn deserialize_reader<R: Read>(reader: &mut R) -> Result<Self> {
        Ok(Self(Vec::<(Atom, i32)>::deserialize_reader(reader)?.into()))
    }
}

impl BorshSerialize for Number {
    fn serialize<W: Write>(&self, writer: &mut W) -> Result<()> {
        self.to_big().to_string().serialize(writer)
    }
}

impl BorshDeserialize for Number {
    fn deserialize_reader<R: Read>(reader: &mut R) -> Result<Self> {
        let fraction = String::deserialize_reader(reader)?.parse::<BigRational>();
        Ok(fraction.map_err(Error::other)?.into())
    }
}
