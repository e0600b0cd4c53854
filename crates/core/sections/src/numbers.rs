//! Arrays of plain numbers, little-endian, which are read in bulk.

/// What an array may hold.
pub trait Number: Copy {
    fn encode(values: &[Self]) -> Vec<u8>;

    fn decode(bytes: &[u8]) -> Option<Vec<Self>>;
}

macro_rules! at_full_width {
    ($($number:ty),*) => {$(
        impl Number for $number {
            fn encode(values: &[Self]) -> Vec<u8> {
                values.iter().flat_map(|value| value.to_le_bytes()).collect()
            }

            fn decode(bytes: &[u8]) -> Option<Vec<Self>> {
                let (values, rest) = bytes.as_chunks();
                rest.is_empty().then(|| values.iter().copied().map(Self::from_le_bytes).collect())
            }
        }
    )*};
}

at_full_width!(u8, i8, u16, u64, f32, f64);

/// Most are small, so all take as many bytes as the largest needs. A first byte says how many.
impl Number for u32 {
    fn encode(values: &[Self]) -> Vec<u8> {
        let width = values.iter().fold(1, |bits, value| bits | value).ilog2() as usize / 8 + 1;
        let mut bytes = vec![width as u8];
        values.iter().for_each(|value| bytes.extend_from_slice(&value.to_le_bytes()[..width]));
        bytes
    }

    fn decode(bytes: &[u8]) -> Option<Vec<Self>> {
        match bytes.split_first()? {
            (1, values) => widened::<1>(values),
            (2, values) => widened::<2>(values),
            (3, values) => widened::<3>(values),
            (4, values) => widened::<4>(values),
            _ => None,
        }
    }
}

fn widened<const WIDTH: usize>(bytes: &[u8]) -> Option<Vec<u32>> {
    let (values, rest) = bytes.as_chunks::<WIDTH>();
    let widen = |narrow: &[u8; WIDTH]| {
        let mut wide = [0; 4];
        wide[..WIDTH].copy_from_slice(narrow);
        u32::from_le_bytes(wide)
    };
    rest.is_empty().then(|| values.iter().map(widen).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_take_the_width_that_they_need() {
        assert_eq!(u32::encode(&[1, 0x203]), [2, 1, 0, 3, 2]);
        assert_eq!(f32::encode(&[1.0]), [0, 0, 0x80, 0x3F]);
        for values in [&[][..], &[0], &[255, 0], &[256], &[1 << 16, 7], &[u32::MAX, 1]] {
            assert_eq!(u32::decode(&u32::encode(values)).unwrap(), values);
        }
        assert!([&[][..], &[0], &[5], &[2, 1]].iter().all(|bytes| u32::decode(bytes).is_none()));
        assert!(u64::decode(&[0; 9]).is_none());
    }
}
