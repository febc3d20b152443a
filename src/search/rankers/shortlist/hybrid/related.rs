//! The lemmas of the embedded model that are related in meaning to one of them.

use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::search::rankers::model::{DIMENSIONS, LemmaRecord, Model, cosine_of_dot};

/// Lemmas' numbers in the model, in order, with their cosines.
pub(super) type Related = Arc<[(u32, f32)]>;

/// Finding them takes a pass over the whole model, and a book uses most of its lemmas again.
static KNOWN: LazyLock<RwLock<FxHashMap<u32, Related>>> = LazyLock::new(RwLock::default);

pub(super) fn related_to(folded: &str) -> Related {
    let model = Model::embedded();
    let number = model.number_of(folded).filter(|&number| model.record(number).rarity() > 0.0);
    let Some(number) = number else { return Related::default() };
    if let Some(related) = KNOWN.read().unwrap_or_else(PoisonError::into_inner).get(&number) {
        return Arc::clone(related);
    }
    let related = Related::from(find(model, number));
    KNOWN.write().unwrap_or_else(PoisonError::into_inner).insert(number, Arc::clone(&related));
    related
}

fn find(model: &Model, number: u32) -> Vec<(u32, f32)> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just reported the feature.
        return unsafe { avx2::find(model, number) };
    }
    let own = model.record(number).vector;
    compare_with_all(model, number, |other| dot(own, other))
}

pub(super) fn cosine(a: &LemmaRecord, b: &LemmaRecord) -> f32 {
    cosine_of_dot(dot(a.vector, b.vector))
}

fn dot(a: &[i8; DIMENSIONS], b: &[i8; DIMENSIONS]) -> i32 {
    a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum()
}

#[inline(always)]
fn compare_with_all(
    model: &Model,
    number: u32,
    dot_with: impl Fn(&[i8; DIMENSIONS]) -> i32,
) -> Vec<(u32, f32)> {
    let own = model.record(number);
    let mut related = Vec::new();
    for other in 0..model.lemma_count() as u32 {
        let cosine = cosine_of_dot(dot_with(model.record(other).vector));
        // The first test is only to spare nearly all the second.
        if 2.0 * cosine > own.related_above
            && 2.0 * cosine > own.related_above + model.record(other).related_above
        {
            related.push((other, cosine));
        }
    }
    related
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{DIMENSIONS, Model, compare_with_all};

    #[target_feature(enable = "avx2")]
    pub fn find(model: &Model, number: u32) -> Vec<(u32, f32)> {
        let own: [__m256i; DIMENSIONS / 16] = cast(model.record(number).vector.map(i16::from));
        compare_with_all(model, number, |other| {
            let mut sums = _mm256_setzero_si256();
            for (&own, &other) in own.iter().zip(other.as_chunks::<16>().0) {
                let products = _mm256_madd_epi16(own, _mm256_cvtepi8_epi16(cast(other)));
                sums = _mm256_add_epi32(sums, products);
            }
            cast::<_, [i32; 8]>(sums).iter().sum()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_processor_finds_the_same_lemmas() {
        let model = Model::embedded();
        let number = model.number_of("carina").unwrap();
        let own = model.record(number).vector;
        let related = related_to("carina");
        assert_eq!(*related, compare_with_all(model, number, |other| dot(own, other)));
        assert!(related.iter().any(|&(other, _)| Some(other) == model.number_of("puppis")));
    }
}
