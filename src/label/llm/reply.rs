//! Reads a chat completion, in which any field may be null or absent.

use serde_json::{Deserializer, Value};

use super::check::checked_tree;
use super::context::ServerContext;
use super::question::{Question, Rejection};
use super::settings::ReplyForm;
use super::usage::TokenCounts;
use super::word_labels;
use crate::grammar::Tree;
use crate::setting::Setting;

pub(super) struct Completion {
    pub content: String,
    pub refusal: Option<String>,
    /// Whether the model ran out of tokens, perhaps while still reasoning.
    pub is_cut_off: bool,
    pub tokens: Option<TokenCounts>,
    pub context: ServerContext,
}

/// What a reply gives for one passage, not yet checked.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct PassageOutput {
    id: String,
    /// A tree as a string, or an object of words and their labels.
    answer: Value,
}

impl Completion {
    /// None if the body is not a chat completion at all.
    pub fn read(json: &Value, context: ServerContext) -> Option<Completion> {
        let choice = json["choices"].get(0)?;
        let content = match &choice["message"]["content"] {
            Value::Array(parts) => parts.iter().filter_map(|part| part["text"].as_str()).collect(),
            content => content.as_str().unwrap_or_default().to_owned(),
        };
        let reason = choice["finish_reason"].as_str().unwrap_or_default();
        // Gemini adds its own cause, as in `content_filter: RECITATION`.
        let filtered =
            reason.strip_prefix("content_filter").map(|cause| format!("content filter{cause}"));
        let refusal = choice["message"]["refusal"].as_str().filter(|words| !words.is_empty());
        Some(Completion {
            content,
            refusal: refusal.map(str::to_owned).or(filtered),
            is_cut_off: reason == "length",
            tokens: token_counts(&json["usage"]),
            context,
        })
    }

    /// Why the model stopped short of a whole answer, if it did.
    pub fn interruption(&self) -> Option<String> {
        if let Some(words) = &self.refusal {
            Some(format!("the model refused: {words}"))
        } else if self.is_cut_off {
            Some(format!(
                "the reply was cut off at the token limit; raise {} or the server's context",
                Setting::MaxTokens
            ))
        } else {
            None
        }
    }
}

fn token_counts(usage: &Value) -> Option<TokenCounts> {
    let [prompt, completion, total] =
        ["prompt_tokens", "completion_tokens", "total_tokens"].map(|name| count(&usage[name]));
    // Gemini's thinking is paid for, but shows only in the total.
    let thinking = total.saturating_sub(prompt + completion);
    usage.is_object().then(|| TokenCounts {
        prompt,
        cached: count(&usage["prompt_tokens_details"]["cached_tokens"]),
        cache_written: count(&usage["prompt_tokens_details"]["cache_write_tokens"]),
        completion: completion + thinking,
        reasoning: count(&usage["completion_tokens_details"]["reasoning_tokens"]).max(thinking),
    })
}

/// A count is held to 32 bits, so that no server can overflow a sum.
fn count(value: &Value) -> usize {
    value.as_u64().unwrap_or(0).min(u32::MAX.into()) as usize
}

/// Each passage's whole answer in a message. A JSON value is tried at every opening brace, so
/// fences, talk and a missing end do no harm.
pub(super) fn outputs(content: &str, form: ReplyForm) -> Vec<PassageOutput> {
    let mut rest = without_thinking(content);
    let mut outputs = Vec::new();
    while let Some(start) = rest.find('{') {
        let (before, from_brace) = rest.split_at(start);
        let mut values = Deserializer::from_str(from_brace).into_iter::<Value>();
        let output = values.next().and_then(Result::ok).and_then(|value| match form {
            ReplyForm::Trees => tree_output(&value),
            ReplyForm::Words => words_output(before, value),
        });
        let length_read = if output.is_some() { values.byte_offset() } else { 1 };
        rest = &from_brace[length_read..];
        outputs.extend(output);
    }
    outputs
}

/// Drafts made while thinking are not answers.
fn without_thinking(content: &str) -> &str {
    // Some chat templates supply the opening tag themselves, so only the closing one is sure.
    let answer = content.rsplit("</think>").next().unwrap_or(content);
    answer.split("<think>").next().unwrap_or(answer)
}

/// Reads `{"line_num", "output"}`.
fn tree_output(value: &Value) -> Option<PassageOutput> {
    let id = match &value["line_num"] {
        Value::Number(number) => number.to_string(),
        id => id.as_str()?.trim().to_owned(),
    };
    Some(PassageOutput { id, answer: value["output"].as_str()?.into() })
}

/// Reads an object of words, whose id is the key that stands `before` it.
fn words_output(before: &str, value: Value) -> Option<PassageOutput> {
    let up_to_key = before.trim_end().strip_suffix(':')?.trim_end().strip_suffix('"')?;
    let (_, id) = up_to_key.rsplit_once('"')?;
    // An object of objects is a wrapper around the passages.
    let holds_words = !value.as_object()?.values().any(Value::is_object);
    holds_words.then(|| PassageOutput { id: id.to_owned(), answer: value })
}

/// The first good tree that a reply gives under a question's id.
pub(super) fn answer_to(
    question: &Question,
    outputs: &[PassageOutput],
    form: ReplyForm,
) -> Result<Tree, Rejection> {
    let reason = match form {
        _ if !outputs.is_empty() => "the reply left this passage out",
        ReplyForm::Trees => {
            r#"the reply was not JSON of the form {"passages": [{"line_num", "output"}]}"#
        }
        ReplyForm::Words => r#"the reply was not JSON of the form {"1": {"word": "1 label"}}"#,
    };
    let mut rejection = Rejection { output: None, reason: reason.to_owned() };
    for PassageOutput { answer, .. } in outputs.iter().filter(|output| output.id == question.id) {
        let written = answer.as_str().map_or_else(|| answer.to_string(), str::to_owned);
        let tree = match answer.as_object() {
            Some(words) => word_labels::tree_from_answer(question.text, words),
            None => checked_tree(question.text, &written),
        };
        match tree {
            Ok(tree) => return Ok(tree),
            Err(reason) => rejection = Rejection { output: Some(written), reason },
        }
    }
    Err(rejection)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_answer_is_found_in_whatever_wraps_it() {
        let item = r#"{"line_num": "7", "output": "(event {o})"}"#;
        let draft = r#"{"line_num": "7", "output": "draft"}"#;
        for content in [
            format!(r#"{{"passages": [{item}]}}"#),
            format!("Here {{it}} is:\n```json\n[{item}]\n```\nValē!"),
            format!("<think>{draft}</think>{item}"),
            format!("{draft}</think>{item}"),
            format!(r#"{{"passages": [{item}, {{"line_num": "8", "output": "(ev"#),
            item.replace("\"7\"", "7"),
        ] {
            let expected = PassageOutput { id: "7".into(), answer: "(event {o})".into() };
            assert_eq!(outputs(&content, ReplyForm::Trees), [expected], "{content}");
        }
        assert_eq!(outputs(&format!("<think>{draft}"), ReplyForm::Trees), []);
    }

    #[test]
    fn the_words_of_a_passage_are_found_by_the_key_before_them() {
        for content in [
            r#"{"7":{"o":"1 unk"}}"#,
            "```json\n{\"passages\": {\n  \"7\" : {\"o\": \"1 unk\"}}}\n```",
            r#"{"7": {"o": "1 unk"}, "8": {"et": "1 u"#,
        ] {
            let expected =
                PassageOutput { id: "7".into(), answer: serde_json::json!({"o": "1 unk"}) };
            assert_eq!(outputs(content, ReplyForm::Words), [expected], "{content}");
        }
    }
}
