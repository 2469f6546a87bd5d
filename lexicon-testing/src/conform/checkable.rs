//! From a data type or a method to the pairs of a type and a schema that are to be compared.

use std::any::type_name;
use std::rc::Rc;

use lexicon_schema::model::{Body, Method as MethodSchema};
use lexicon_types::__private::{
    AsCall, AsData, AsSubscription, NoData, Subject, own_catalog, own_catalog_of_method,
};
use lexicon_types::xrpc::{Call, ErrorName, Method, Subscription};
use lexicon_types::{Catalog, Codec};

use super::reader::TypeReader;
use crate::error::Error;
use crate::target::{self, Part, SchemaName};

/// A type that [`assert_conforms`](crate::assert_conforms) takes: a data type or a method, from
/// either macro. It cannot be implemented by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a data type or a method of any schema",
    note = "use a type from `lexicon!` or `#[derive(Lexicon)]` that is read and written, or a \
            method's struct"
)]
pub trait Checkable {
    #[doc(hidden)]
    fn __jobs(catalog: &Catalog) -> Result<Vec<Job>, Error>;
}

#[diagnostic::do_not_recommend]
impl<T: Subject<Kind: Jobs<T>>> Checkable for T {
    fn __jobs(catalog: &Catalog) -> Result<Vec<Job>, Error> {
        T::Kind::jobs(catalog)
    }
}

/// One type, and the schema that it is compared with.
pub struct Job {
    pub(super) reader: TypeReader,
    pub(super) target: SchemaName,
    /// The schemas that the type itself carries.
    pub(super) own: Rc<Catalog>,
    /// The type's schema in `own`.
    pub(super) own_target: SchemaName,
}

/// Lists the jobs for a `T` of one kind: data, a call or a subscription. The kind is a marker type, so
/// that the three blanket impls do not overlap.
pub trait Jobs<T> {
    fn jobs(catalog: &Catalog) -> Result<Vec<Job>, Error>;
}

impl<T: Codec> Jobs<T> for AsData {
    fn jobs(catalog: &Catalog) -> Result<Vec<Job>, Error> {
        let target = SchemaName::of::<T>(catalog)?;
        let own = Rc::new(own_catalog::<T>());
        Ok(vec![Job {
            reader: TypeReader::of::<T>(),
            target,
            own,
            own_target: SchemaName::own::<T>(),
        }])
    }
}

impl<M> Jobs<M> for AsCall
where
    M: Call<Input: Subject<Kind: BodyKind<M::Input>>, Output: Subject<Kind: BodyKind<M::Output>>>,
{
    fn jobs(catalog: &Catalog) -> Result<Vec<Job>, Error> {
        let mut method = MethodJobs::new::<M>(catalog, M::VERB)?;
        let schema = method.schema;
        if schema.direction.is_some() || schema.verb != M::VERB {
            let kind = schema.kind.name();
            return Err(method.differs(&format!("the schema is a {kind}, and the type is not")));
        }
        let input = <M::Input as Subject>::Kind::reader();
        method.body(Part::Input, schema.input.as_ref(), M::INPUT_ENCODING, input)?;
        let output = <M::Output as Subject>::Kind::reader();
        method.body(Part::Output, schema.output.as_ref(), M::OUTPUT_ENCODING, output)?;
        Ok(method.jobs)
    }
}

impl<M: Subscription> Jobs<M> for AsSubscription {
    fn jobs(catalog: &Catalog) -> Result<Vec<Job>, Error> {
        let mut method = MethodJobs::new::<M>(catalog, "GET")?;
        if method.schema.direction != Some(M::DIRECTION) {
            let kind = method.schema.kind.name();
            return Err(method.differs(&format!("the schema is a {kind}, and the type is not")));
        }
        if method.schema.subprotocol.unwrap_or_default() != M::SUBPROTOCOL {
            return Err(method.differs("the two have different subprotocols"));
        }
        if method.schema.message.is_some() {
            method.add(Part::Message, TypeReader::of::<M::Message>());
        }
        Ok(method.jobs)
    }
}

/// Gives the reader for a body `T` of this kind. `()` and `RawBody` have none.
pub trait BodyKind<T> {
    fn reader() -> Option<TypeReader>;
}

impl<T: Codec> BodyKind<T> for AsData {
    fn reader() -> Option<TypeReader> {
        Some(TypeReader::of::<T>())
    }
}

impl<T> BodyKind<T> for NoData {
    fn reader() -> Option<TypeReader> {
        None
    }
}

/// Collects the jobs for the parts of one method.
struct MethodJobs<'c> {
    type_name: &'static str,
    id: String,
    schema: &'c MethodSchema,
    own: Rc<Catalog>,
    jobs: Vec<Job>,
}

impl<'c> MethodJobs<'c> {
    /// Finds the method, compares its errors, and adds its parameters.
    fn new<M: Method>(catalog: &'c Catalog, verb: &str) -> Result<Self, Error> {
        let (id, schema) = find_method::<M>(catalog, verb).ok_or_else(|| {
            Error::new(format!("there is no schema for the method `{}`", M::NSID))
        })?;
        let own = Rc::new(own_catalog_of_method::<M>());
        let mut method =
            MethodJobs { type_name: type_name::<M>(), id, schema, own, jobs: Vec::new() };

        let declared: Vec<_> = schema.errors.iter().map(|error| error.name.as_str()).collect();
        let own_names = M::Error::__NAMES;
        if let Some(name) = declared.iter().find(|name| !own_names.contains(name)) {
            return Err(method.differs(&format!("the type lacks the error `{name}`")));
        }
        if let Some(name) = own_names.iter().find(|name| !declared.contains(name)) {
            return Err(method.differs(&format!("the schema lacks the error `{name}`")));
        }
        method.add(Part::Params, TypeReader::of::<M::Params>());
        Ok(method)
    }

    fn add(&mut self, part: Part, reader: TypeReader) {
        let target = SchemaName::Part(self.id.clone(), part);
        self.jobs.push(Job {
            reader,
            own_target: target.clone(),
            target,
            own: Rc::clone(&self.own),
        });
    }

    /// Compares the encoding of an input or an output, and adds a job for it if it has a data type.
    fn body(
        &mut self,
        part: Part,
        body: Option<&Body>,
        encoding: Option<&str>,
        reader: Option<TypeReader>,
    ) -> Result<(), Error> {
        let key = part.key();
        let declared = body.map(|body| body.encoding.as_str());
        if declared != encoding {
            let declared = declared.unwrap_or("absent");
            let own = encoding.unwrap_or("absent");
            let difference =
                format!("the {key} is {declared} in the schema, and {own} in the type");
            return Err(self.differs(&difference));
        }
        match reader {
            Some(reader) => self.add(part, reader),
            None if part.schema(self.schema).is_some() => {
                return Err(self.differs(&format!("the {key} has a schema, but no type")));
            }
            None => {}
        }
        Ok(())
    }

    fn differs(&self, difference: &str) -> Error {
        Error::new(format!("`{}` does not conform to `{}`: {difference}", self.type_name, self.id))
    }
}

/// The method that `M` stands for. Flexicon can have several in one document, each with its verb.
fn find_method<'c, M: Method>(
    catalog: &'c Catalog,
    verb: &str,
) -> Option<(String, &'c MethodSchema)> {
    let defs = catalog.schemas().document(&M::METHOD_ID)?.defs().iter();
    let methods =
        defs.filter_map(|def| Some((def.id.to_string(), target::method(catalog, &def.id)?)));
    // `false` sorts first, so a matching path is preferred, and then a matching verb.
    methods.min_by_key(|(_, method)| (method.path != M::PATH, method.verb != verb))
}
