//! Features of one arc from `head` to `dependent`, after McDonald, Crammer and Pereira (2005).

use crate::linear::{bucket, join, templates};
use crate::words::Words;

pub fn side(head: usize, dependent: usize) -> u64 {
    (head < dependent).into()
}

/// Side and distance.
pub fn reach(head: usize, dependent: usize) -> u64 {
    2 + 2 * bucket(head.abs_diff(dependent)) + side(head, dependent)
}

/// Whether there is an arc at all. Cheap enough for every pair of tokens.
pub fn attachment(words: &Words, head: usize, dependent: usize, out: &mut Vec<u64>) {
    let (h, d) = (&words[head], &words[dependent]);
    let [hl, hr, dl, dr] =
        [(head, -1), (head, 1), (dependent, -1), (dependent, 1)].map(|(at, by)| words.near(at, by));
    let (side, reach) = (side(head, dependent), reach(head, dependent));
    templates!(out, join([1, reach]);
        [h.tag] [d.kind] [h.tag, d.tag] [h.kind, d.kind] [h.class, d.class, dl.kind]
        [h.class, hl.class, d.class] [h.class, hr.class, d.class] [h.class, d.class, dr.class]);
    templates!(out, join([2, side]);
        [h.lemma, d.tag] [h.tag, d.lemma] [h.lemma, d.lemma] [h.tag, hr.tag, dl.tag, d.tag]
        [hl.tag, h.tag, dl.tag, d.tag] [h.tag, hr.tag, d.tag, dr.tag] [hl.tag, h.tag, d.tag, dr.tag]
        [hl.kind, h.tag, d.kind] [h.tag, hr.kind, d.kind] [h.tag, d.tag, dl.kind]
        [h.tag, d.tag, dr.kind] [h.tag, d.class, words.near(dependent, -2).kind]
        [words.near(head, -2).kind, h.class, d.tag] [h.shape, d.shape, h.class, d.class]);
    for (class, count) in words.between(head, dependent) {
        templates!(out, join([3, side]); [h.class, d.tag, class, count.min(2)]);
    }
    open_track(words, head, dependent, out);
}

/// Which label an arc has.
pub fn labelling(words: &Words, head: usize, dependent: usize, out: &mut Vec<u64>) {
    let (h, d) = (&words[head], &words[dependent]);
    let [hl, hr] = [-1, 1].map(|by| words.near(head, by));
    let [dlll, dll, dl, dr] = [-3, -2, -1, 1].map(|by| words.near(dependent, by));
    templates!(out, join([4, side(head, dependent)]);
        [h.tag] [d.tag] [h.lemma] [d.lemma] [d.form, d.tag] [h.tag, d.tag] [h.kind, d.kind]
        [h.lemma, d.class] [h.class, d.lemma] [h.lemma, d.lemma] [d.suffix, d.tag] [h.shape, d.shape, d.tag]
        [h.class, d.class, reach(head, dependent)] [h.class, d.tag, dl.kind] [h.class, d.tag, dr.kind]
        [hl.kind, h.tag, d.class] [h.tag, hr.kind, d.class] [h.class, d.class, dll.kind]
        [h.class, d.class, dlll.kind] [d.class, dll.class, dl.class] [dl.tag, d.tag, dr.tag]);
    for (class, _) in words.between(head, dependent) {
        templates!(out, join([5, side(head, dependent)]); [h.class, d.class, class]);
    }
    open_track(words, head, dependent, out);
}

/// What is too dear or too sparse for the first pass.
pub fn details(words: &Words, head: usize, dependent: usize, out: &mut Vec<u64>) {
    let (h, d) = (&words[head], &words[dependent]);
    let [hl, hr, hrr] = [-1, 1, 2].map(|by| words.near(head, by));
    let [dll, dl, dr, drr] = [-2, -1, 1, 2].map(|by| words.near(dependent, by));
    let (start, end) = (head.min(dependent), head.max(dependent));
    let passage = (start..=end).take(7).fold(0, |passage, at| join([passage, words[at].class]));
    let alike = |a: u64, b: u64| u64::from(a == b);
    templates!(out, join([6, side(head, dependent)]);
        [passage, reach(head, dependent)] [h.form, d.form] [h.form, d.kind] [h.kind, d.form]
        [h.lemma, reach(head, dependent)] [d.lemma, reach(head, dependent)]
        [h.lemma, dl.kind, d.class] [h.lemma, hr.kind, d.class] [hl.kind, h.lemma, d.class]
        [h.class, dl.kind, d.lemma] [h.class, d.lemma, dr.kind] [h.class, dl.lemma, d.kind]
        [h.class, d.kind, dr.lemma] [h.class, dll.tag, dl.tag, d.tag] [h.class, d.tag, dr.tag, drr.tag]
        [h.tag, hr.tag, hrr.tag, d.class] [h.suffix, d.suffix] [dl.shape, d.shape, dr.shape]
        [alike(h.lemma, d.lemma), alike(h.tag, d.tag), alike(h.suffix, d.suffix), alike(h.shape, d.shape)]
        [alike(hl.form, dl.form), alike(hr.form, dr.form), alike(hl.tag, dl.tag), alike(h.class, d.class)]
        [h.class, d.kind, bucket(words.len() - dependent).min(3), bucket(start).min(3)]
        [h.tag, d.tag, words[words.len() - 1].kind]);
}

fn open_track(words: &Words, head: usize, dependent: usize, out: &mut Vec<u64>) {
    let (h, d) = (&words[head], &words[dependent]);
    if words.has_clusters {
        templates!(out, join([7, side(head, dependent)]);
            [h.cluster, d.cluster] [h.wide_cluster, d.wide_cluster] [h.cluster, d.tag]
            [h.tag, d.cluster] [h.wide_cluster, d.kind] [h.kind, d.wide_cluster]);
    }
    if words.has_companion {
        let (above_h, above_d) = (h.syntactic_head, d.syntactic_head);
        let relations = [
            above_d == head,
            above_h == dependent,
            above_h == above_d,
            words[above_d].syntactic_head == head,
            words[above_h].syntactic_head == dependent,
        ];
        let relation = relations.into_iter().fold(0, |bits, holds| 2 * bits + u64::from(holds));
        templates!(out, join([8, relation]);
            [] [d.function] [h.function, d.function] [h.tag, d.tag] [d.function, d.kind]
            [d.function, words[above_d].function, words[above_d].kind]);
    }
}
