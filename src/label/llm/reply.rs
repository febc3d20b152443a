//! Reads a chat completion, in which any field may be null or absent.

use serde_json::{Deserializer, Value};

/// What one reply cost, by the server's count.
#[derive(Clone, Copy, Default)]
pub(super) struct Tokens {
    pub prompt: usize,
    pub cached: usize,
    pub completion: usize,
    pub reasoning: usize,
}

pub(super) struct Completion {
    pub content: String,
    pub refusal: Option<String>,
    /// Whether the model ran out of tokens, perhaps while still reasoning.
    pub cut_off: bool,
    pub tokens: Option<Tokens>,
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
        let usage = &json["usage"];
        // A count is held to 32 bits, so that no server can overflow a sum.
        let count = |value: &Value| value.as_u64().unwrap_or(0).min(u32::MAX.into()) as usize;
        let tokens = usage.is_object().then(|| Tokens {
            prompt: count(&usage["prompt_tokens"]),
            cached: count(&usage["prompt_tokens_details"]["cached_tokens"]),
            completion: count(&usage["completion_tokens"]),
            reasoning: count(&usage["completion_tokens_details"]["reasoning_tokens"]),
        });
        let cut_off = choice["finish_reason"] == "length";
        Some(Completion {
            content,
            refusal: refusal.or(filtered).map(str::to_owned),
            cut_off,
            tokens,
        })
    }

    /// Why the model stopped short of a whole answer, if it did.
    pub fn interruption(&self) -> Option<String> {
        let cut_off = "the reply was cut off at the token limit; raise --max-tokens or the \
                       server's context";
        let refused = self.refusal.as_ref().map(|words| format!("the model refused: {words}"));
        refused.or_else(|| self.cut_off.then(|| cut_off.to_owned()))
    }
}

/// Each whole `{"line_num", "output"}` in a message, as id and tree. Fences, talk and a missing
/// end do no harm, but drafts made while thinking are not answers.
pub(super) fn outputs(content: &str) -> Vec<(String, String)> {
    // Some chat templates supply the opening tag themselves, so only the closing one is sure.
    let answer = content.rsplit("</think>").next().unwrap_or(content);
    let mut rest = answer.split("<think>").next().unwrap_or(answer);
    let mut found = Vec::new();
    while let Some(start) = rest.find('{') {
        let mut values = Deserializer::from_str(&rest[start..]).into_iter::<Value>();
        let item = values.next().and_then(Result::ok).and_then(|value| output(&value));
        rest = &rest[start + if item.is_some() { values.byte_offset() } else { 1 }..];
        found.extend(item);
    }
    found
}

fn output(item: &Value) -> Option<(String, String)> {
    let id = match &item["line_num"] {
        Value::Number(number) => number.to_string(),
        id => id.as_str()?.trim().to_owned(),
    };
    Some((id, item["output"].as_str()?.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::outputs;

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
            assert_eq!(outputs(&content), [("7".into(), "(event {o})".into())], "{content}");
        }
        assert_eq!(outputs(&format!("<think>{draft}")), []);
    }
}
