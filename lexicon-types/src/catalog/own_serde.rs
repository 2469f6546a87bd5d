//! Finding out which of serde's traits a `serde = manual` type has, so that they can be tested.
//!
//! A path such as `Probe::<T>::__write` prefers the inherent function, which exists only if `T`
//! has the trait, and otherwise falls back to the one of [`WithoutSerde`].

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserializer, Serialize, Serializer};

/// Calls the serde impls of `T`.
pub struct Probe<T>(PhantomData<T>);

impl<T: Serialize> Probe<T> {
    /// Writes `value` by its own `Serialize`.
    pub fn __write<S: Serializer>(value: &T, serializer: S) -> Option<Result<S::Ok, S::Error>> {
        Some(value.serialize(serializer))
    }
}

impl<T: DeserializeOwned> Probe<T> {
    /// Reads a value by its own `Deserialize`.
    pub fn __read<'de, D: Deserializer<'de>>(deserializer: D) -> Option<Result<T, D::Error>> {
        Some(T::deserialize(deserializer))
    }
}

/// What a [`Probe`] falls back on if `T` does not implement one of serde's traits.
pub trait WithoutSerde<T> {
    /// `T` is not `Serialize`.
    fn __write<S: Serializer>(_: &T, _: S) -> Option<Result<S::Ok, S::Error>> {
        None
    }

    /// `T` is not `Deserialize`.
    fn __read<'de, D: Deserializer<'de>>(_: D) -> Option<Result<T, D::Error>> {
        None
    }
}

impl<T> WithoutSerde<T> for Probe<T> {}

/// The hidden methods of `Codec`, for a type with `serde = manual`.
#[doc(hidden)]
#[macro_export]
macro_rules! __own_serde {
    () => {
        #[doc(hidden)]
        fn __serialize<__S: $crate::__private::serde::Serializer>(
            &self,
            __serializer: __S,
        ) -> $crate::__private::Option<$crate::__private::StdResult<__S::Ok, __S::Error>> {
            use $crate::__private::WithoutSerde as _;
            $crate::__private::Probe::<Self>::__write(self, __serializer)
        }

        #[doc(hidden)]
        fn __deserialize<'de, __D: $crate::__private::serde::Deserializer<'de>>(
            __deserializer: __D,
        ) -> $crate::__private::Option<$crate::__private::StdResult<Self, __D::Error>> {
            use $crate::__private::WithoutSerde as _;
            $crate::__private::Probe::<Self>::__read(__deserializer)
        }
    };
}
