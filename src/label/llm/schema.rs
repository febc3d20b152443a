//! The JSON schema that a reply is asked to follow.

use serde_json::{Map, Value, json};

use super::check::words_of;
use super::question::Question;
use super::settings::ReplyForm;
use super::word_labels;

pub(super) fn reply_schema(form: ReplyForm, batch: &[Question]) -> Value {
    match form {
        ReplyForm::Trees => trees_schema(),
        ReplyForm::Words => words_schema(batch),
    }
}

/// The same for every batch. To the schema a tree is any string.
fn trees_schema() -> Value {
    let string = json!({"type": "string"});
    let passage = object_schema(json!({"line_num": string, "output": string}));
    object_schema(json!({"passages": {"type": "array", "items": passage}}))
}

/// It names each passage of the batch and each of its words, so none can be left out or added.
fn words_schema(batch: &[Question]) -> Value {
    let mut passages = Map::new();
    for question in batch {
        let keys = word_labels::keys(&words_of(question.text)).into_iter();
        let words = keys.map(|key| (key, json!({"$ref": "#/$defs/label"})));
        passages.insert(question.id.clone(), object_schema(words.collect()));
    }
    let mut schema = object_schema(passages.into());
    // Services bound the number of enum values in a schema, so the list stands only once.
    schema["$defs"] = json!({"label": {"type": "string", "enum": word_labels::allowed_values()}});
    schema
}

/// A strict schema must require every property and allow no other.
fn object_schema(properties: Value) -> Value {
    let names: Vec<&String> = properties.as_object().into_iter().flat_map(Map::keys).collect();
    json!({
        "type": "object",
        "properties": properties,
        "required": names,
        "additionalProperties": false,
    })
}
