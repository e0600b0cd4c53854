//! Counts as bytes, so that several machines can each count a part of a corpus.

use crate::counts::Counts;
use crate::sides::Counted;
use crate::{Example, Recipe, TrainError};

/// Names the format and its version. A shard ends in a checksum.
const MAGIC: &[u8] = b"semtrans hssr counts 1\n";

/// Counts a part of a corpus. The bytes do not depend on the order of the examples.
pub fn count_shard(
    examples: impl IntoIterator<Item = Example>,
    recipe: &Recipe,
) -> Result<Vec<u8>, TrainError> {
    recipe.check()?;
    Ok(pack(Counts::of(examples, recipe.rules)?))
}

/// The very bytes that [`count_shard`] gives for all the shards' examples together.
pub fn merge_shards(
    shards: impl IntoIterator<Item = impl AsRef<[u8]>>,
    recipe: &Recipe,
) -> Result<Vec<u8>, TrainError> {
    Ok(pack(sum(shards, recipe)?))
}

pub(crate) fn sum(
    shards: impl IntoIterator<Item = impl AsRef<[u8]>>,
    recipe: &Recipe,
) -> Result<Counts, TrainError> {
    let mut counts = Counts::new(recipe.rules);
    for (number, shard) in (1..).zip(shards) {
        counts.add(&unpack(shard.as_ref()).ok_or(TrainError::DamagedShard(number))?)?;
    }
    Ok(counts)
}

fn pack(mut counts: Counts) -> Vec<u8> {
    let rules = std::mem::take(&mut counts.rules).into_iter();
    let mut rules: Vec<Counted> =
        rules.map(|((source, target), count)| (source, target, count)).collect();
    counts.sides = counts.sides.sorted(&mut rules);
    counts.rules =
        rules.into_iter().map(|(source, target, count)| ((source, target), count)).collect();
    counts.forms.sort_unstable_keys();
    counts.sentences.sort_unstable_keys();
    let mut bytes = postcard::to_extend(&counts, MAGIC.to_vec()).expect("counts can be packed");
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn unpack(bytes: &[u8]) -> Option<Counts> {
    let (content, checksum) = bytes.split_last_chunk()?;
    let packed = content
        .strip_prefix(MAGIC)
        .filter(|_| crc32fast::hash(content).to_le_bytes() == *checksum)?;
    let counts: Counts = postcard::from_bytes(packed).ok()?;
    let is_example = |(_, packed): &(u32, Vec<u8>)| {
        postcard::from_bytes(packed).is_ok_and(|example: Example| example.graph.is_well_formed())
    };
    let is_sound = counts.rules.keys().all(|&(source, target)| counts.sides.hold(source, target));
    (is_sound && counts.sample.keys().all(is_example)).then_some(counts)
}
