//! Counts as a file, so that several machines can each count a part of a corpus.

use std::io::{self, BufWriter, Write};

use semtrans_learn::progress::Stage;

use crate::counts::Counts;
use crate::{Example, Recipe, TrainError};

/// Names the format and its version. A shard ends in a checksum.
const MAGIC: &[u8] = b"semtrans hssr counts 1\n";

/// The counts of a part of a corpus.
#[derive(Debug)]
pub struct Shard(pub(crate) Counts);

impl Shard {
    /// The examples are streamed. The counts do not depend on their order.
    pub fn count(
        examples: impl IntoIterator<Item = Example>,
        recipe: &Recipe,
    ) -> Result<Self, TrainError> {
        recipe.check()?;
        Counts::of(examples, recipe.rules).map(Self)
    }

    /// The very counts of all the examples behind some files, which are taken one at a time.
    pub fn merge(
        files: impl IntoIterator<Item = impl AsRef<[u8]>>,
        recipe: &Recipe,
    ) -> Result<Self, TrainError> {
        recipe.check()?;
        let read =
            |(number, file): (usize, _)| unpack(file).ok_or(TrainError::DamagedShard(number));
        let stage = Stage::begin("merging counts", 0);
        let parts = (1..).zip(files).map(read).inspect(|_| stage.advance(1));
        Counts::sum(parts, recipe.rules).map(Self)
    }

    pub fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.0.forms.sort_unstable_keys();
        self.0.sentences.sort_unstable_keys();
        let mut summed = BufWriter::new(Summed { out, checksum: Default::default(), fault: None });
        summed.write_all(MAGIC)?;
        let packed = postcard::to_io(&self.0, &mut summed).map(drop).map_err(io::Error::other);
        let Summed { out, checksum, fault } = summed.into_inner().map_err(|e| e.into_error())?;
        fault.map_or(packed, Err)?;
        out.write_all(&checksum.finalize().to_le_bytes())
    }
}

/// Adds up what passes, and keeps the cause of a failure, which postcard would drop.
struct Summed<'a> {
    out: &'a mut dyn Write,
    checksum: crc32fast::Hasher,
    fault: Option<io::Error>,
}

impl Write for Summed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.checksum.update(bytes);
        if self.fault.is_none() {
            self.fault = self.out.write_all(bytes).err();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn unpack(file: impl AsRef<[u8]>) -> Option<Counts> {
    let (content, checksum) = file.as_ref().split_last_chunk()?;
    let packed = content
        .strip_prefix(MAGIC)
        .filter(|_| crc32fast::hash(content).to_le_bytes() == *checksum)?;
    let counts: Counts = postcard::from_bytes(packed).ok()?;
    let is_example = |(_, packed): &(u32, Vec<u8>)| {
        postcard::from_bytes(packed).is_ok_and(|example: Example| example.graph.is_well_formed())
    };
    (counts.rules.is_sound() && counts.sample.keys().all(is_example)).then_some(counts)
}
