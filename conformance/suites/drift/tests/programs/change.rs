//! One random change to a model.

use fastrand::Rng;

use crate::model::{Kind, Model, Property, Type};

/// Changes one thing in one def, and says what.
pub fn make(model: &mut Model, rng: &mut Rng) -> String {
    loop {
        let document = rng.usize(..model.documents.len());
        let def = rng.usize(..model.documents[document].defs.len());
        let before = model.json(document);
        let what = change_type(&mut model.documents[document].defs[def], rng);
        if model.json(document) != before {
            return format!("document {document}, def {def}: {what}");
        }
    }
}

fn change_type(ty: &mut Type, rng: &mut Rng) -> String {
    match &mut ty.kind {
        Kind::Object(properties) => return change_object(properties, rng),
        Kind::Array(items) if rng.bool() => return format!("items: {}", change_type(items, rng)),
        Kind::Union { members, .. } if members.len() > 1 && rng.bool() => {
            members.remove(rng.usize(..members.len()));
            return "a member is removed".into();
        }
        Kind::Union { is_closed, .. } => {
            *is_closed = !*is_closed;
            return "`closed` is toggled".into();
        }
        _ => {}
    }
    ty.limits = Type::with_random_limits(ty.kind.clone(), rng).limits;
    "other limits".into()
}

fn change_object(properties: &mut Vec<Property>, rng: &mut Rng) -> String {
    let index = rng.usize(..properties.len());
    let property = &mut properties[index];
    let name = property.name.clone();
    // A required ref to its own def would leave the def with no value.
    let may_be_required = !matches!(property.ty.kind, Kind::Ref(_));
    let what = match rng.u8(..12) {
        0 => {
            property.is_required = !property.is_required && may_be_required;
            "required is toggled".into()
        }
        1 => {
            property.is_nullable = !property.is_nullable;
            "nullable is toggled".into()
        }
        2 => {
            property.name.push_str("now");
            "renamed".into()
        }
        3 => {
            property.ty = Type::random_scalar(rng);
            "another type".into()
        }
        4 => {
            properties.remove(index);
            "removed".into()
        }
        5 => {
            let ty = Type::random_scalar(rng);
            properties.push(Property {
                name: "fresh".into(),
                ty,
                is_required: rng.bool(),
                is_nullable: false,
            });
            "a property is added beside it".into()
        }
        _ => change_type(&mut property.ty, rng),
    };
    format!("{name}: {what}")
}
