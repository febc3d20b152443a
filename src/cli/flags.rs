//! The flag for each setting that the library's messages mention.

use crate::setting::Setting;

pub(super) fn flag_for(setting: Setting) -> &'static str {
    match setting {
        Setting::IndexFolder => "--index DIR",
        Setting::WorkName => "--work NAME",
        Setting::Replace => "--replace",
        Setting::Target => "--target",
        Setting::Source => "--source",
        Setting::Earlier => "--earlier",
        Setting::Later => "--later",
        Setting::BySelection => "`--by selection`",
        Setting::Mirror => "--from",
        Setting::Port => "--port",
        Setting::AllowedHost => "--allow-host",
        Setting::ReadOnly => "--read-only",
        Setting::LlmLabeller => "--labeller llm",
        Setting::Model => "--model",
        Setting::BaseUrl => "--base-url",
        Setting::KeyVariable => "--api-key-env NAME",
        Setting::CacheFolder => "--cache DIR",
        Setting::Instructions => "--instructions",
        Setting::Limit => "--limit",
        Setting::Fallback => "--fallback builtin",
        Setting::BatchSize => "--batch-size",
        Setting::Timeout => "--timeout",
        Setting::MaxTokens => "--max-tokens",
        Setting::Temperature => "--temperature",
        Setting::WordReplies => "--reply words",
    }
}
