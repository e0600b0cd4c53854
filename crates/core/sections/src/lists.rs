//! Many lists of numbers in two arrays.

use std::ops::Index;

use crate::{Damage, SectionWriter, Sections};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists {
    /// Where each list starts, and where the last ends.
    bounds: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { bounds: vec![0], items: Vec::new() }
    }
}

impl Lists {
    /// Sorts pairs of a list's number and an item into `count` lists, keeping their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // Each bound is first the start of the list before it, and moves up as that fills.
        let mut bounds = vec![0; count + 1];
        pairs.clone().for_each(|(list, _)| bounds[list as usize + 1] += 1);
        let mut total = 0;
        bounds.iter_mut().for_each(|bound| total += std::mem::replace(bound, total));
        let mut items = vec![0; total as usize];
        pairs.for_each(|(list, item)| {
            let end = &mut bounds[list as usize + 1];
            items[*end as usize] = item;
            *end += 1;
        });
        Self { bounds, items }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.bounds.push(u32::try_from(self.items.len()).expect("lists hold under 2^32 items"));
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.bounds.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// Each item, after the number of its list.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..).zip(self.iter()).flat_map(|(list, items)| items.iter().map(move |&item| (list, item)))
    }

    pub fn are_all_below(&self, limit: usize) -> bool {
        self.items.iter().copied().max().is_none_or(|highest| (highest as usize) < limit)
    }

    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        // Lengths are narrower than bounds.
        let lengths: Vec<u32> = self.iter().map(|list| list.len() as u32).collect();
        writer.array(&format!("{name}.lengths"), &lengths);
        writer.array(name, &self.items);
    }

    pub fn load(name: &str, sections: &Sections) -> Result<Self, Damage> {
        let lengths: Vec<u32> = sections.array(&format!("{name}.lengths"))?;
        let items = sections.array(name)?;
        let mut total = 0;
        let ends = lengths.into_iter().map(|length| {
            total += u64::from(length);
            total as u32
        });
        let bounds = [0].into_iter().chain(ends).collect();
        Damage::unless(total == items.len() as u64 && u32::try_from(total).is_ok(), name)?;
        Ok(Self { bounds, items })
    }
}

impl Index<usize> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: usize) -> &[u32] {
        let ends = &self.bounds[list..list + 2];
        &self.items[ends[0] as usize..ends[1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouped_lists_keep_their_order_and_come_back() {
        let lists = Lists::grouped(4, [(2, 9), (0, 300), (2, 1)].into_iter());
        assert_eq!(Vec::from_iter(lists.iter()), [&[300][..], &[], &[9, 1], &[]]);
        let mut writer = SectionWriter::default();
        lists.save("good", &mut writer);
        writer.array("wrapped", &[1u32]);
        writer.array("wrapped.lengths", &[u32::MAX, 2]);
        let sections = Sections::new(writer.finish()).unwrap();
        assert_eq!(Lists::load("good", &sections), Ok(lists));
        assert!(Lists::load("wrapped", &sections).is_err());
    }
}
