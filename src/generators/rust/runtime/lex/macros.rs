//! The serde implementations that the lexicons' modules ask for.

// Not every set of lexicons needs every one.
#![allow(unused_macros)]

/// Maps the keys of an object to the fields of a struct. What is left over goes in `extra`.
macro_rules! object {
    ($name:ident $(tagged $tag:literal)?; $($presence:ident $key:literal => $field:ident,)*) => {
        impl $crate::lex::object::Fields for $name {
            const PRESENCE: &'static [(&'static str, &'static str)] =
                &[$(($key, stringify!($presence))),*];

            #[allow(unused_mut)]
            fn read(mut fields: $crate::lex::object::Reader) -> ::std::result::Result<Self, String> {
                Ok(Self { $($field: fields.$presence($key)?,)* extra: fields.rest()? })
            }

            fn write<__M: ::serde::ser::SerializeMap>(
                &self,
                writer: &mut $crate::lex::object::Writer<__M>,
            ) -> ::std::result::Result<(), __M::Error> {
                $(writer.$presence($key, &self.$field)?;)*
                writer.extra(&self.extra, &[$($key),*])
            }
        }

        serde_for! {
            $name,
            |value, serializer| {
                let tags: &[&str] = &[$($tag)?];
                let map = serializer.serialize_map(None)?;
                $crate::lex::object::Writer::whole(map, tags.first().copied(), value)
            },
            |fields: $crate::lex::object::Reader| {
                #[allow(unused_mut)]
                let mut reader = fields;
                $(reader.tag($tag)?;)?
                $crate::lex::object::Fields::read(reader)
            }
        }
    };
}

/// Picks the variant of an enum by `$type`. An open union keeps any other whole.
macro_rules! tagged_union {
    ($name:ident; $($tag:literal => $variant:ident($member:ty),)* $(_ => $other:ident,)?) => {
        $(impl From<$member> for $name {
            fn from(member: $member) -> Self {
                Self::$variant(Box::new(member))
            }
        })*

        impl $crate::lex::Validate for $name {
            fn check(&self, _at: &$crate::lex::Place<'_>) {
                #[allow(dead_code)]
                const LISTED: &[&str] = &[$($tag),*];
                match *self {
                    $(Self::$variant(ref member) => _at.check(member),)*
                    $(Self::$other(ref fields) => _at.unlisted(fields, LISTED),)?
                }
            }
        }

        serde_for! {
            $name,
            |value, _serializer| {
                match *value {
                    $(Self::$variant(ref member) => {
                        let map = _serializer.serialize_map(None)?;
                        $crate::lex::object::Writer::whole(map, Some($tag), member)
                    })*
                    $(Self::$other(ref fields) => _serializer.collect_map(fields),)?
                }
            },
            |fields: $crate::lex::object::Reader| {
                let mut reader = fields;
                let tag = reader.required::<String>("$type")?;
                #[allow(unreachable_patterns)]
                match tag.as_str() {
                    $($tag => $crate::lex::object::Fields::read(reader).map(Self::$variant),)*
                    $(_ => {
                        reader.0.insert("$type".into(), tag.into());
                        reader.rest().map(Self::$other)
                    })?
                    _ => Err(format!("$type: {tag} is not in this closed union")),
                }
            }
        }
    };
}

/// Maps strings to the variants of an enum. One with known values keeps any other.
macro_rules! string_enum {
    ($name:ident; $($text:literal => $variant:ident,)* _ => $other:ident,) => {
        string_enum! { @common $name; $($text => $variant,)* ; $other }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self::known(text).unwrap_or_else(|| Self::$other(text.into()))
            }
        }

        serde_for! {
            $name,
            |value, serializer| { serializer.serialize_str(value.as_str()) },
            |text: String| { Ok(text.as_str().into()) }
        }
    };
    ($name:ident; $($text:literal => $variant:ident,)*) => {
        string_enum! { @common $name; $($text => $variant,)* ; }

        impl ::std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> ::std::result::Result<Self, String> {
                Self::known(text).ok_or_else(|| format!("must be one of {:?}", [$($text),*]))
            }
        }

        serde_for! {
            $name,
            |value, serializer| { serializer.serialize_str(value.as_str()) },
            |text: String| { text.parse() }
        }
    };
    (@common $name:ident; $($text:literal => $variant:ident,)* ; $($other:ident)?) => {
        impl $name {
            /// As it is written in data.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $text,)*
                    $(Self::$other(text) => text,)?
                }
            }

            fn known(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                formatter.write_str(self.as_str())
            }
        }
    };
}

/// Makes a wrapper stand in for what it wraps.
macro_rules! newtype {
    ($name:ident; $inner:ty $(, $borrowed:ty)?) => {
        impl From<$inner> for $name {
            fn from(inner: $inner) -> Self {
                Self(inner)
            }
        }

        $(impl From<$borrowed> for $name {
            fn from(inner: $borrowed) -> Self {
                Self(inner.into())
            }
        })?

        impl ::std::ops::Deref for $name {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        serde_for! {
            $name,
            |value, serializer| { ::serde::Serialize::serialize(&value.0, serializer) },
            |inner: $inner| { Ok(Self(inner)) }
        }
    };
}

/// Reading goes through a JSON value, so that it is compiled once and not for each format.
macro_rules! serde_for {
    ($name:ident, |$value:ident, $to:ident| $write:block, |$raw:ident: $plain:ty| $read:block) => {
        impl ::serde::Serialize for $name {
            fn serialize<__S>(&self, $to: __S) -> ::std::result::Result<__S::Ok, __S::Error>
            where
                __S: ::serde::Serializer,
            {
                let $value = self;
                $write
            }
        }

        impl $crate::lex::FromJson for $name {
            fn from_json(json: $crate::lex::Value) -> ::std::result::Result<Self, String> {
                let $raw: $plain = $crate::lex::FromJson::from_json(json)?;
                $read
            }
        }

        impl<'de> ::serde::Deserialize<'de> for $name {
            fn deserialize<__D>(from: __D) -> ::std::result::Result<Self, __D::Error>
            where
                __D: ::serde::Deserializer<'de>,
            {
                let json = ::serde::Deserialize::deserialize(from)?;
                $crate::lex::FromJson::from_json(json).map_err(::serde::de::Error::custom)
            }
        }
    };
}
