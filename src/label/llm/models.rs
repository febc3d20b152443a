//! What a model's name tells of it, and what a server says of its models.

use std::cmp::Reverse;

use serde_json::Value;

/// A gateway may offer hundreds.
const MAX_MODELS_SHOWN: usize = 20;

/// The name without the provider that a gateway puts before it.
fn bare_name(model: &str) -> &str {
    model.rsplit('/').next().unwrap_or(model)
}

/// `(5, 6)` for `gpt-5.6-sol`. None for `gpt-oss`, which runs on Ollama, and for other families.
fn gpt_version(model: &str) -> Option<(u32, u32)> {
    let version = bare_name(model).strip_prefix("gpt-")?.split(['-', ':']).next()?;
    let (major, minor) = version.split_once('.').unwrap_or((version, "0"));
    // Azure writes 3.5 as `35`.
    let major = major.parse().ok().filter(|&major| major < 35)?;
    Some((major, minor.parse().ok()?))
}

pub(super) fn is_openai_reasoning_model(model: &str) -> bool {
    let after_o = bare_name(model).strip_prefix('o').unwrap_or_default();
    gpt_version(model) >= Some((5, 0)) || after_o.starts_with(|c| ('1'..='9').contains(&c))
}

/// From `gpt-5.6` on, OpenAI caches a prompt only up to a marked point, and charges for writing it.
pub(super) fn caches_only_to_a_breakpoint(model: &str) -> bool {
    gpt_version(model) >= Some((5, 6))
}

/// The names in a reply to `GET /models`: those of the missing model's family first, and among
/// them the newest. None if it names no other model.
pub(super) fn offered_in_place_of(missing: &str, list: &Value) -> Option<String> {
    let mut models: Vec<(&str, &Value)> = Vec::new();
    for model in list["data"].as_array()? {
        if let Some(name) = model["id"].as_str().filter(|&name| name != missing) {
            models.push((name, model));
        }
    }
    models.sort_by_key(|&(name, model)| {
        (family(name) != family(missing), Reverse(model["created"].as_u64()), name)
    });
    let mut shown = Vec::new();
    for (name, model) in models.iter().take(MAX_MODELS_SHOWN) {
        shown.push(match model["shutdown_date"].as_str() {
            Some(date) => format!("{name:.80} (until {date:.10})"),
            None => format!("{name:.80}"),
        });
    }
    if models.len() > shown.len() {
        shown.push(format!("and {} more", models.len() - shown.len()));
    }
    (!shown.is_empty()).then(|| shown.join(", "))
}

/// The letters that a name starts with.
fn family(model: &str) -> &str {
    bare_name(model).split(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
}

/// The size of a model's context, from Ollama's list of those that are loaded.
pub(super) fn ollama_context(model: &str, loaded: &Value) -> Option<usize> {
    let tagged = if bare_name(model).contains(':') { model } else { &format!("{model}:latest") };
    let entry = loaded["models"].as_array()?.iter().find(|entry| {
        let name = entry["name"].as_str().unwrap_or_default();
        name.eq_ignore_ascii_case(model) || name.eq_ignore_ascii_case(tagged)
    })?;
    usize::try_from(entry["context_length"].as_u64()?).ok().filter(|&size| size > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_tells_how_the_model_reasons_and_caches() {
        for (model, reasons, needs_breakpoint) in [
            ("gpt-5", true, false),
            ("gpt-5.5-mini", true, false),
            ("openai/gpt-5.6-sol", true, true),
            ("gpt-6-luna", true, true),
            ("o3", true, false),
            ("gpt-4o", false, false),
            ("gpt-35-turbo", false, false),
            ("gpt-oss:20b", false, false),
            ("olmo2", false, false),
        ] {
            assert_eq!(is_openai_reasoning_model(model), reasons, "{model}");
            assert_eq!(caches_only_to_a_breakpoint(model), needs_breakpoint, "{model}");
        }
    }
}
