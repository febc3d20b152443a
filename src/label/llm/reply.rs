//! Reads a chat completion, in which any field may be null or absent.

use serde_json::{Deserializer, Value};

use super::usage::TokenCounts;
use crate::setting::Setting;

pub(super) struct Completion {
    pub content: String,
    pub refusal: Option<String>,
    /// Whether the model ran out of tokens, perhaps while still reasoning.
    pub is_cut_off: bool,
    pub tokens: Option<TokenCounts>,
}

/// What a reply gives for one passage, not yet checked.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct PassageOutput {
    pub id: String,
    pub tree: String,
}

impl Completion {
    /// None if the body is not a chat completion at all.
    pub fn read(body: &str) -> Option<Completion> {
        let json: Value = serde_json::from_str(body).ok()?;
        let choice = json["choices"].get(0)?;
        let content = match &choice["message"]["content"] {
            Value::Array(parts) => parts.iter().filter_map(|part| part["text"].as_str()).collect(),
            content => content.as_str().unwrap_or_default().to_owned(),
        };
        let filtered = (choice["finish_reason"] == "content_filter").then_some("content filter");
        let refusal = choice["message"]["refusal"].as_str().filter(|words| !words.is_empty());
        Some(Completion {
            content,
            refusal: refusal.or(filtered).map(str::to_owned),
            is_cut_off: choice["finish_reason"] == "length",
            tokens: token_counts(&json["usage"]),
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
    usage.is_object().then(|| TokenCounts {
        prompt: count(&usage["prompt_tokens"]),
        cached: count(&usage["prompt_tokens_details"]["cached_tokens"]),
        completion: count(&usage["completion_tokens"]),
        reasoning: count(&usage["completion_tokens_details"]["reasoning_tokens"]),
    })
}

/// A count is held to 32 bits, so that no server can overflow a sum.
fn count(value: &Value) -> usize {
    value.as_u64().unwrap_or(0).min(u32::MAX.into()) as usize
}

/// Each whole `{"line_num", "output"}` in a message. A JSON value is tried at every opening brace,
/// so fences, talk and a missing end do no harm.
pub(super) fn outputs(content: &str) -> Vec<PassageOutput> {
    let mut rest = without_thinking(content);
    let mut outputs = Vec::new();
    while let Some(start) = rest.find('{') {
        let mut values = Deserializer::from_str(&rest[start..]).into_iter::<Value>();
        let value = values.next().and_then(Result::ok);
        if let Some(output) = value.as_ref().and_then(passage_output) {
            outputs.push(output);
            rest = &rest[start + values.byte_offset()..];
        } else {
            rest = &rest[start + 1..];
        }
    }
    outputs
}

/// Drafts made while thinking are not answers.
fn without_thinking(content: &str) -> &str {
    // Some chat templates supply the opening tag themselves, so only the closing one is sure.
    let answer = content.rsplit("</think>").next().unwrap_or(content);
    answer.split("<think>").next().unwrap_or(answer)
}

fn passage_output(value: &Value) -> Option<PassageOutput> {
    let id = match &value["line_num"] {
        Value::Number(number) => number.to_string(),
        id => id.as_str()?.trim().to_owned(),
    };
    Some(PassageOutput { id, tree: value["output"].as_str()?.to_owned() })
}

#[cfg(test)]
mod tests {
    use super::{PassageOutput, outputs};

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
            let expected = PassageOutput { id: "7".into(), tree: "(event {o})".into() };
            assert_eq!(outputs(&content), [expected], "{content}");
        }
        assert_eq!(outputs(&format!("<think>{draft}")), []);
    }
}
