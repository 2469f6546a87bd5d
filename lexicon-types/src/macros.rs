//! Impls that are the same for every generated type, so that the macros need not spell them out.

/// serde's traits, for a type that implements `Wire`.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    ($name:ty) => {
        #[automatically_derived]
        impl $crate::__private::serde::Serialize for $name {
            fn serialize<__S: $crate::__private::serde::Serializer>(
                &self,
                __serializer: __S,
            ) -> $crate::__private::StdResult<__S::Ok, __S::Error> {
                $crate::__private::serialize(self, __serializer)
            }
        }

        #[automatically_derived]
        impl<'de> $crate::__private::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::__private::serde::Deserializer<'de>>(
                __deserializer: __D,
            ) -> $crate::__private::StdResult<Self, __D::Error> {
                $crate::__private::deserialize(__deserializer)
            }
        }
    };
}

/// `PartialEq`, `Eq` and `Hash`, for a struct from `lexicon!`.
#[doc(hidden)]
#[macro_export]
macro_rules! __equality {
    ($name:ty) => {
        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> ::core::primitive::bool {
                $crate::__private::equal(self, other)
            }
        }

        impl ::core::cmp::Eq for $name {}

        impl ::core::hash::Hash for $name {
            #[inline]
            fn hash<H: ::core::hash::Hasher>(&self, state: &mut H) {
                $crate::__private::hash(self, state);
            }
        }
    };
}

/// `as_str`, `Display`, `AsRef<str>` and `FromStr`, for a string enum from `lexicon!`. For an open enum,
/// `$other` is the variant that stores unknown text, and there is `From<&str>` too.
#[doc(hidden)]
#[macro_export]
macro_rules! __names {
    ($name:ty, $other:ident) => {
        $crate::__names!($name);

        impl ::core::convert::From<&::core::primitive::str> for $name {
            #[inline]
            fn from(text: &::core::primitive::str) -> Self {
                text.parse().unwrap_or_else(|_| Self::$other(text.into()))
            }
        }

        impl ::core::convert::From<$crate::__private::String> for $name {
            #[inline]
            fn from(text: $crate::__private::String) -> Self {
                text.parse().unwrap_or_else(|_| Self::$other(text))
            }
        }
    };
    ($name:ty) => {
        impl $name {
            /// The text that the data has for this value.
            #[inline]
            pub fn as_str(&self) -> &::core::primitive::str {
                $crate::__private::Wire::view(self).text()
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::core::convert::AsRef<::core::primitive::str> for $name {
            #[inline]
            fn as_ref(&self) -> &::core::primitive::str {
                self.as_str()
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &::core::primitive::str) -> $crate::Result<Self> {
                $crate::__private::parse_name(text)
            }
        }
    };
}

/// `Display` and `Error`, for a method's `Error` from `lexicon!`.
#[doc(hidden)]
#[macro_export]
macro_rules! __error {
    ($name:ty) => {
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad($crate::xrpc::ErrorName::name(self))
            }
        }

        impl ::core::error::Error for $name {}
    };
}

/// `Deref`, `DerefMut` and `From`, for a newtype from `lexicon!`. With `text`, `From<&str>` too.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    ($name:ty, $inner:ty, text) => {
        $crate::__newtype!($name, $inner);

        impl ::core::convert::From<&::core::primitive::str> for $name {
            #[inline]
            fn from(text: &::core::primitive::str) -> Self {
                Self(text.into())
            }
        }
    };
    ($name:ty, $inner:ty) => {
        impl ::core::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl ::core::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $inner {
                &mut self.0
            }
        }

        impl ::core::convert::From<$inner> for $name {
            #[inline]
            fn from(value: $inner) -> Self {
                Self(value)
            }
        }
    };
}
