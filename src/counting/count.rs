//! A count of any magnitude, which costs no allocation while it is small.

use std::ops::{AddAssign, Div, Mul};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// A whole number. `Big` is only for what `Small` cannot hold, so the derived order is right.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// Below 2^64.
    Small(u64),
    /// The rest.
    Big(Box<BigUint>),
}

use Count::{Big, Small};

impl Default for Count {
    fn default() -> Self {
        Small(0)
    }
}

impl From<BigUint> for Count {
    fn from(number: BigUint) -> Self {
        number.to_u64().map_or_else(|| Big(Box::new(number)), Small)
    }
}

impl Count {
    /// The number of ways to choose `some` of `all`.
    pub fn binomial(all: usize, some: usize) -> Self {
        match some {
            _ if some > all => Small(0),
            1 => Small(all as u64),
            _ => (0..some).fold(Small(1), |ways, at| &ways * &Small((all - at) as u64) / (at + 1)),
        }
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    /// The same number, for any arithmetic.
    #[cold]
    pub fn big(&self) -> BigUint {
        match self {
            Small(number) => (*number).into(),
            Big(number) => (**number).clone(),
        }
    }
}

impl AddAssign<&Count> for Count {
    #[inline]
    fn add_assign(&mut self, more: &Count) {
        if let (Small(a), Small(b)) = (&mut *self, more)
            && let Some(sum) = a.checked_add(*b)
        {
            *a = sum;
        } else {
            *self = (self.big() + more.big()).into();
        }
    }
}

impl Mul for &Count {
    type Output = Count;

    #[inline]
    fn mul(self, other: Self) -> Count {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(product) = a.checked_mul(*b)
        {
            return Small(product);
        }
        (self.big() * other.big()).into()
    }
}

impl Div<usize> for Count {
    type Output = Self;

    fn div(self, divisor: usize) -> Self {
        match self {
            Small(number) => Small(number / divisor as u64),
            Big(number) => (*number / divisor).into(),
        }
    }
}
