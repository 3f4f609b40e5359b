//! The records of an xls stream, and the values in them.

pub const START: u16 = 0x0809;
const END: u16 = 0x000a;
const CONTINUATION: u16 = 0x003c;

/// Reads a record from its start. Past its end, numbers are 0 and texts are empty.
#[derive(Clone)]
pub struct Record<'a> {
    pub kind: u16,
    data: &'a [u8],
    /// What follows it in the stream, where a long record goes on.
    after: &'a [u8],
}

fn record(stream: &[u8]) -> Option<Record<'_>> {
    let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
    let (data, after) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
    Some(Record { kind: u16::from_le_bytes([a, b]), data, after })
}

/// The records of the substream that starts at `at`, without those of the charts in it.
pub fn records(stream: &[u8], at: usize) -> impl Iterator<Item = Record<'_>> {
    let all = std::iter::successors(stream.get(at..).and_then(record), |it| record(it.after));
    let nested = all.scan(0, |depth, it| {
        *depth += i32::from(it.kind == START) - i32::from(it.kind == END);
        (*depth > 0).then_some((*depth, it))
    });
    nested.filter(|it| it.0 == 1).map(|it| it.1)
}

impl<'a> Record<'a> {
    pub fn left(&self) -> usize {
        self.data.len()
    }

    /// Whether there is more, here or in a continuation.
    pub fn goes_on(&mut self) -> bool {
        while self.data.is_empty() {
            match record(self.after).filter(|it| it.kind == CONTINUATION) {
                Some(next) => (self.data, self.after) = (next.data, next.after),
                None => return false,
            }
        }
        true
    }

    pub fn skip(&mut self, mut count: usize) -> &mut Self {
        while count > 0 && self.goes_on() {
            let step = count.min(self.data.len());
            (self.data, count) = (&self.data[step..], count - step);
        }
        self
    }

    /// The next `count` bytes, as a record of their own.
    pub fn take(&mut self, count: usize) -> Record<'a> {
        let (data, rest) = self.data.split_at(count.min(self.data.len()));
        self.data = rest;
        Record { kind: self.kind, data, after: &[] }
    }

    pub fn byte(&mut self) -> u8 {
        let byte = self.goes_on().then(|| self.data[0]);
        self.skip(1);
        byte.unwrap_or(0)
    }

    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    pub fn word(&mut self) -> u16 {
        u16::from_le_bytes(self.bytes())
    }

    pub fn long(&mut self) -> u32 {
        u32::from_le_bytes(self.bytes())
    }

    pub fn float(&mut self) -> f64 {
        f64::from_le_bytes(self.bytes())
    }

    /// A number packed into 30 bits: an integer or the top of a float, perhaps in hundredths.
    pub fn packed_number(&mut self) -> f64 {
        let bits = self.long();
        let number = match bits & 2 {
            0 => f64::from_bits(u64::from(bits & !3) << 32),
            _ => f64::from(bits as i32 >> 2),
        };
        if bits & 1 == 0 { number } else { number / 100.0 }
    }

    /// A text whose length takes one byte.
    pub fn short_text(&mut self) -> String {
        let length = self.byte();
        self.text_of(length.into())
    }

    pub fn text(&mut self) -> String {
        let length = self.word();
        self.text_of(length.into())
    }

    /// Where a text runs into a continuation, that says anew how wide its characters are.
    pub fn text_of(&mut self, length: usize) -> String {
        let flags = self.byte();
        let runs = if flags & 8 == 0 { 0 } else { 4 * usize::from(self.word()) };
        let phonetics = if flags & 4 == 0 { 0 } else { self.long() as usize };
        let (mut is_wide, mut units) = (flags & 1 == 1, Vec::new());
        while units.len() < length {
            if self.data.is_empty() {
                if !self.goes_on() {
                    break;
                }
                is_wide = self.byte() & 1 == 1;
            }
            units.push(if is_wide { self.word() } else { self.byte().into() });
        }
        self.skip(runs.saturating_add(phonetics));
        String::from_utf16_lossy(&units)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_changes_width_in_its_continuation() {
        let stream = [
            &[0xfc, 0, 5, 0, 3, 0, 0, b'1', b'0'][..],
            &[0x3c, 0, 7, 0, 1, 0xac, 0x20, 1, 0, 0, b'x'],
        ]
        .concat();
        let mut record = record(&stream).unwrap();
        assert_eq!([record.text(), record.text(), record.text()], ["10€", "x", ""]);
    }
}
